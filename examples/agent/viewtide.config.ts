import { randomBytes } from 'node:crypto';
import { defineConfig, sql } from 'viewtide';

/** A real sender would be given the same secret. This one runs in the same process, so any will do. */
export const secret = process.env.WEBHOOK_SECRET ?? randomBytes(32).toString('hex');

export default defineConfig({
  tables: {
    checks: {
      columns: { delivery_id: 'text', data: 'jsonb not null' },
      primaryKey: ['delivery_id'],
      appendOnly: true,
    },
    incidents: {
      columns: { id: 'int generated always as identity', service: 'text not null', summary: 'text not null' },
      primaryKey: ['id'],
    },
  },
  views: {
    alerts: {
      query: sql`
        SELECT data->>'service' AS service, COUNT(*)::int AS failures
        FROM checks
        WHERE data->>'status' = 'failed'
        GROUP BY data->>'service'
        HAVING COUNT(*) >= 3
      `,
      key: ['service'],
    },
  },
  webhooks: {
    monitor: {
      table: 'checks',
      column: 'data',
      verify: { hmac: 'sha256', header: 'x-signature', prefix: 'sha256=', secret },
      deliveryId: { header: 'x-delivery', column: 'delivery_id' },
    },
  },
  mcp: { http: true, writes: true },
  server: { logLevel: 'warn' },
});
