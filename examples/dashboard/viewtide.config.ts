import { randomBytes } from 'node:crypto';
import { claim, defineConfig, sql } from 'viewtide';

export default defineConfig({
  tables: {
    requests: {
      columns: {
        id: 'bigint generated always as identity',
        tenant: 'text not null',
        endpoint: 'text not null',
        duration_ms: 'int not null',
        at: 'timestamptz not null default now()',
      },
      primaryKey: ['id'],
      indexes: [{ columns: ['tenant', 'at'] }],
      appendOnly: true,
    },
  },

  // Each view serves every tenant.
  views: {
    usage_by_endpoint: {
      query: sql`
        SELECT tenant, endpoint, COUNT(*) AS calls, SUM(duration_ms) AS total_ms
        FROM requests
        GROUP BY tenant, endpoint
      `,
      key: ['tenant', 'endpoint'],
    },
    usage_over_time: {
      query: sql`
        SELECT tenant, date_bin('5 seconds', at, to_timestamp(0)) AS period, COUNT(*) AS calls
        FROM requests
        GROUP BY 1, 2
      `,
      key: ['tenant', 'period'],
    },
  },

  // With `jwt` set, whatever has no rule is denied: here, reading `requests` itself.
  relations: {
    usage_by_endpoint: { filterBy: 'tenant' },
    usage_over_time: { filterBy: 'tenant' },
    requests: {
      access: {
        insert: { columns: ['endpoint', 'duration_ms', 'at'], set: { tenant: claim('tenant') } },
      },
    },
  },

  // Without JWT_SECRET each start has a secret of its own, so there is no default to leak.
  jwt: { secret: process.env.JWT_SECRET ?? randomBytes(32).toString('hex') },
});
