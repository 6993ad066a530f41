import type { Queryable } from '../../driver.js';
import { hasRegistry } from './registry.js';
import { HIDDEN_PREFIX, PLAN_VERSION, type ViewOrder, type ViewPlan } from './view-plan.js';

/** A table that holds the result of a view from the config. */
export interface DeclaredView {
  /** No two rows agree on these columns, which may hold nulls. */
  readonly key: readonly string[] | null;
  readonly order: readonly ViewOrder[];
  /** Columns of the table that are not the query's. `order` may use them. */
  readonly hidden: readonly string[];
  /** One line: the method, the reason, any index that would help, and any error. */
  readonly status: string;
}

const READ_VIEWS = `
  SELECT v.relation::oid, v.plan - 'incremental' - 'query', v.fallback, v.error, to_json(ARRAY(
    SELECT format('CREATE INDEX ON %s (%s)', hint."table", hint."on")
    FROM jsonb_to_recordset(v.plan -> 'indexHints') AS hint("table" text, columns text[], "on" text)
    WHERE NOT EXISTS (
      SELECT FROM pg_catalog.pg_index x
      LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = x.indrelid AND a.attnum = x.indkey[0]
      WHERE x.indrelid = to_regclass(hint."table") AND x.indisvalid AND x.indpred IS NULL
        AND CASE WHEN hint.columns = '{}' THEN x.indkey[0] = 0 ELSE a.attname = ANY (hint.columns) END)))
  FROM viewtide.declared_views v`;

/** By the oid of each view's table. */
export async function readDeclaredViews(db: Queryable): Promise<Map<string, DeclaredView>> {
  const { rows } = (await hasRegistry(db)) ? await db.query(READ_VIEWS) : { rows: [] };
  return new Map(
    rows.map(([oid, json, fallback, error, hints]) => {
      const plan = JSON.parse(json!) as ViewPlan;
      const status = [
        describeMethod(plan, fallback ?? null),
        ...[...new Set(JSON.parse(hints!) as string[])].map((hint) => `this would help: ${hint}`),
        ...(plan.secured
          ? ['only its owner sees its rows, as it reads a table with row-level security']
          : []),
        ...(error === null ? [] : [`FAILING, so its rows are stale: ${error}`]),
      ].join('; ');
      const hidden = plan.columns.filter((column) => column.startsWith(HIDDEN_PREFIX));
      return [oid!, { key: plan.key, order: plan.order, hidden, status }];
    }),
  );
}

function describeMethod(
  { version, method, reason, timed, refreshMs }: ViewPlan,
  fallback: string | null,
): string {
  if (version !== PLAN_VERSION) return 'not kept up, as another release planned it; run "viewtide push"';
  const interval = `, and every ${refreshMs / 1000} s`;
  if (fallback !== null) return `full maintenance${interval}: ${fallback}`;
  return `${method} maintenance${timed ? interval : ''}: ${reason}`;
}
