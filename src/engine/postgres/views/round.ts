import { DatabaseError, type Driver, type Queryable } from '../../driver.js';
import { readTableLogs, type TableLog } from '../capture/table-log.js';
import { applyChanges, rebuild, recompute } from './methods.js';
import { actAsOwnerSql, viewsSql } from './registry.js';
import { readSourceChanges } from './source-changes.js';
import { anySourceChanged } from './sources.js';
import { PLAN_VERSION, type ViewPlan } from './view-plan.js';

export type RoundResult =
  /** Another server has the view, or a lock was not free. Nothing was done. */
  | { readonly kind: 'contended' }
  | {
      readonly kind: 'done';
      readonly wrote: boolean;
      readonly newFailure?: Trouble;
      /** The changes could not be applied, so the view was computed afresh. */
      readonly setback?: Trouble;
    };

type Trouble = { readonly view: string; readonly sqlState: string };

interface Claim {
  readonly plan: ViewPlan;
  readonly position: string | null;
  readonly layout: string | null;
  readonly fallback: string | null;
  readonly error: string | null;
  readonly stamp: string;
  readonly restamped: boolean;
  readonly due: boolean;
  readonly tables: readonly string[];
  /** Aligned with `plan.sources`; null for one that is gone. */
  readonly oids: readonly (string | null)[];
}

interface Outcome {
  readonly wrote: boolean;
  readonly fallback: string | null;
  readonly failure?: DatabaseError;
  readonly setback?: DatabaseError | null;
}

/** Lock not available, serialization failure, deadlock. */
const CONTENTION = ['55P03', '40001', '40P01'];

// The lock timeout is below PostgreSQL's deadlock timeout, so it is upkeep that gives way to a migration.
const PREPARE = `SELECT set_config('lock_timeout', '500ms', true), set_config('work_mem', '64MB', true),
  set_config('idle_in_transaction_session_timeout', $1, true)`;

const CLAIM = `
  SELECT json_build_object(
      'plan', v.plan, 'position', v.position, 'layout', v.layout, 'fallback', v.fallback, 'error', v.error,
      'stamp', sources.stamp, 'restamped', v.stamp IS DISTINCT FROM sources.stamp, 'tables', sources.tables,
      'due', coalesce(v.due_at <= clock_timestamp(), false),
      'oids', ARRAY(SELECT to_regclass(each ->> 'table')::oid FROM jsonb_array_elements(v.plan -> 'sources') each)),
    set_config('search_path', v.plan ->> 'searchPath', true), set_config('TimeZone', v.plan ->> 'timeZone', true),
    CASE WHEN sources.secured THEN ${actAsOwnerSql('v.relation')} END
  FROM ${viewsSql} AND v.id = $1 AND v.plan -> 'version' = '${PLAN_VERSION}' FOR UPDATE OF v`;

// TRUNCATE and a rewriting ALTER show their result even to an older snapshot, so then this one is void.
const RECORD = `
  UPDATE viewtide.declared_views
  SET position = $2, stamp = $3, layout = $4, fallback = $5, error = $6,
    due_at = clock_timestamp() + $7::float8 * interval '1 ms'
  WHERE id = $1 AND NOT EXISTS (
    SELECT FROM unnest($8::oid[]) root, viewtide.members_of(root) m,
      LATERAL (SELECT relfilenode FROM pg_catalog.pg_class WHERE oid = m.member OFFSET 0) c
    WHERE c.relfilenode <> pg_catalog.pg_relation_filenode(m.member))`;

/**
 * Brings one view up to date in one transaction, so its rows and its position commit together.
 * The lock on its row keeps other servers out, and goes with the transaction if this server dies.
 */
export async function runRound(driver: Driver, id: string, wait: boolean): Promise<RoundResult> {
  // The database ends the transaction of a server that froze, and another takes over.
  const idleLimit = driver.connections === 'pool' ? '30s' : '0';
  try {
    return await driver.transaction({ mode: 'repeatable write', unlimited: true }, async (db) => {
      const [, { rows }] = await Promise.all([
        db.query(PREPARE, [idleLimit], { recurring: true }),
        db.query(wait ? CLAIM : `${CLAIM} SKIP LOCKED`, [id], { recurring: true }),
      ]);
      if (rows[0]) return advance(db, id, JSON.parse(rows[0][0]!) as Claim);
      return wait ? { kind: 'done', wrote: false } : { kind: 'contended' };
    });
  } catch (error) {
    if (error instanceof DatabaseError && CONTENTION.includes(error.sqlState)) return { kind: 'contended' };
    throw error;
  }
}

async function advance(db: Queryable, id: string, claim: Claim): Promise<RoundResult> {
  const { position, logs } = await readTableLogs(db, claim.tables, claim.position);
  const all = [...logs.values()];
  const layout = all.map((log) => log.layout).join(';');
  const continuous =
    !claim.restamped && layout === claim.layout && all.every((log) => log.complete || !log.captured);
  if (continuous && !claim.due && !all.some((log) => log.changed)) return { kind: 'done', wrote: false };

  const startedAt = performance.now();
  const { wrote, fallback, failure, setback } = await update(db, claim, logs, continuous);
  // A failure may pass with no write, but trying again must not keep the database busy.
  const restMs = failure || fallback ? 10 * (performance.now() - startedAt) : 0;
  const timed = claim.plan.timed || failure || fallback;
  const dueInMs = timed ? String(Math.max(claim.plan.refreshMs, restMs)) : null;
  const tables = `{${claim.tables.join(',')}}`;
  const values = [id, position, claim.stamp, layout, fallback, failure?.message ?? null, dueInMs, tables];
  const { rowCount } = await db.query(RECORD, values, { recurring: true });
  if (rowCount === 0) throw new DatabaseError('a source was rewritten meanwhile', '40001');
  const trouble = ({ sqlState }: DatabaseError): Trouble => ({ view: claim.plan.table, sqlState });
  return {
    kind: 'done',
    wrote,
    ...(failure && claim.error === null && { newFailure: trouble(failure) }),
    ...(setback && { setback: trouble(setback) }),
  };
}

/**
 * Tries the cheapest way first. A cheaper way evaluates expressions on rows that the query never
 * sees, such as one beyond its LIMIT, so only a failure of the query itself is the view's.
 */
async function update(
  db: Queryable,
  claim: Claim,
  logs: ReadonlyMap<string, TableLog>,
  continuous: boolean,
): Promise<Outcome> {
  const { plan } = claim;
  const sources = plan.sources.map((source, index) => ({ source, log: logs.get(claim.oids[index] ?? '') }));
  const sound = continuous && claim.fallback === null && claim.error === null;
  const unlogged = sources.find(({ log }) => log && !log.captured)?.source.table;
  let fallback: string | null = null;
  if (!sound && (await anySourceChanged(db, plan.sources))) {
    fallback = 'a table that it reads has changed; run "viewtide push"';
  } else if (unlogged) {
    fallback = `the change log does not have the rows of ${unlogged}`;
  }

  const { incremental } = plan;
  if (incremental && fallback === null) {
    let setback: DatabaseError | null = null;
    if (sound) {
      const changed = sources.flatMap(({ source, log }) => (log?.changed ? [{ source, log }] : []));
      const applied = await attempt(db, async () => {
        const changes = await readSourceChanges(db, incremental.input, claim.position!, changed);
        return changes && applyChanges(db, plan, incremental, changes, claim.stamp);
      });
      if (typeof applied === 'boolean') return { wrote: applied, fallback };
      setback = applied;
    }
    const rebuilt = await attempt(db, () => rebuild(db, plan, incremental));
    if (typeof rebuilt === 'boolean') return { wrote: rebuilt, fallback, setback };
    fallback = `its own method fails on the present rows (${rebuilt.message})`;
  }
  const recomputed = await attempt(db, () => recompute(db, plan));
  if (typeof recomputed === 'boolean') return { wrote: recomputed, fallback };
  return { wrote: false, fallback: null, failure: recomputed };
}

/** Where the work gives null or the database refuses it, it is undone, with its settings. */
async function attempt<T>(db: Queryable, work: () => Promise<T>): Promise<T | DatabaseError> {
  try {
    const [, result] = await Promise.all([db.query('SAVEPOINT attempt'), work()]);
    if (result === null) await db.query('ROLLBACK TO SAVEPOINT attempt');
    return result;
  } catch (error) {
    if (!(error instanceof DatabaseError) || CONTENTION.includes(error.sqlState)) throw error;
    await db.query('ROLLBACK TO SAVEPOINT attempt');
    return error;
  }
}
