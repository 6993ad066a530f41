import type { TextRow } from '../../../values/text-row.js';
import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import {
  columnsOf,
  hashOf,
  isListedSql,
  wholeView,
  writeDifferenceSql,
  writeWeightedSql,
} from './difference.js';
import { changedInputSql, wholeInputSql } from './input-changes.js';
import { allTalliesSql, finishSql, mergeTalliesSql, tallyValues } from './tallies.js';
import type { Incremental, RequeryStrategy, ViewPlan } from './view-plan.js';

// Each of these brings a view up to the transaction's snapshot, and tells whether its rows changed.

export interface SourceChanges {
  /** From each source that changed, as SQL, to a SELECT of its changed rows with their weights. */
  readonly tables: ReadonlyMap<string, string>;
  /** What those take as `$1`. */
  readonly since: Position;
  /** So few that planning would take longer than applying them, and one plan suits all such rounds. */
  readonly few: boolean;
}

/** Runs the query itself, and leaves any helper tables as they are. */
export function recompute(db: Queryable, plan: ViewPlan, query = plan.query): Promise<boolean> {
  return write(db, writeDifferenceSql(wholeView(plan), query, false));
}

/** Starts the helper tables afresh. */
export async function rebuild(db: Queryable, plan: ViewPlan, incremental: Incremental): Promise<boolean> {
  const { input, strategy, target, top } = incremental;
  let query: string;
  if (strategy.kind === 'tally') {
    await db.query(`DELETE FROM ${strategy.table}`);
    await db.query(`INSERT INTO ${strategy.table} ${allTalliesSql(input, strategy)}`);
    query = finishSql(strategy, false);
  } else if (strategy.kind === 'rows') {
    const columns = strategy.outputs.map((_, index) => `v${index}`).join(', ');
    query = `WITH ${wholeInputSql(input, strategy.outputs)} SELECT ${columns} FROM viewtide_changed`;
  } else {
    query = strategy.whole;
  }
  const wrote = await write(db, writeDifferenceSql(target, query, false));
  return top === null ? wrote : recompute(db, plan, top);
}

/**
 * For the rest of the transaction. Statistics say nothing of the newest rows of the log or of a
 * helper table, and one wrong guess would scan all of it. A bitmap scan would leave the index
 * entries of a busy group's dead rows to be visited again in every round.
 */
export async function preferIndexes(db: Queryable, few: boolean): Promise<void> {
  await db.query(
    `SELECT set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
      set_config('max_parallel_workers_per_gather', '0', true), set_config('plan_cache_mode', $1, true)`,
    [few ? 'force_generic_plan' : 'auto'],
    { recurring: true },
  );
}

export async function applyChanges(
  db: Queryable,
  plan: ViewPlan,
  incremental: Incremental,
  changes: SourceChanges,
  stamp: string,
): Promise<boolean> {
  const prepared = changes.few ? preparing(db, stamp) : db;
  const [, wrote] = await Promise.all([
    preferIndexes(db, changes.few),
    updateTarget(db, prepared, incremental, changes),
  ]);
  return wrote && incremental.top !== null ? recompute(prepared, plan, incremental.top) : wrote;
}

/** The database keeps a plan through a change to a composite type, so the sources' stamp is in the text. */
function preparing(db: Queryable, stamp: string): Queryable {
  return { query: (text, values) => db.query(`/* ${stamp} */ ${text}`, values, { recurring: true }) };
}

async function updateTarget(
  db: Queryable,
  prepared: Queryable,
  incremental: Incremental,
  { tables: changes, since }: SourceChanges,
): Promise<boolean> {
  const { input, strategy, target } = incremental;
  const names = new Map([...changes.keys()].map((table, index) => [table, `viewtide_source_${index}`]));
  const sources = [...changes].map(([table, rows]) => `${names.get(table)} AS MATERIALIZED (${rows})`);
  const withChanged = (values: readonly string[]): string =>
    `WITH ${sources.join(', ')}, ${changedInputSql(input, values, names)}`;

  if (strategy.kind === 'rows')
    return write(prepared, `${withChanged(strategy.outputs)}, ${writeWeightedSql(target)}`, [since]);

  const findTouched =
    strategy.kind === 'tally'
      ? `${withChanged(tallyValues(strategy))}, ${mergeTalliesSql(strategy)}`
      : `${withChanged(strategy.keys.map(({ sql }) => sql))} ${touchedKeysSql(strategy)}`;
  const touched = (await prepared.query(findTouched, [since])).rows[0]!;
  if (touched[0] === null) return false;
  const scoped = target.scope.length > 0;
  if (strategy.kind === 'tally')
    return write(
      prepared,
      writeDifferenceSql(target, finishSql(strategy, scoped), scoped),
      scoped ? touched : [],
    );
  // Only a bitmap scan can look up a list of keys and the null key together.
  await db.query(
    `SELECT set_config('enable_bitmapscan', 'on', true), set_config('plan_cache_mode', 'auto', true)`,
  );
  // Keys can share a hash, as 5.0 and -5.0 do. A group that the query leaves out must not be compared.
  const listed = columnsOf('stored', target.scope).filter((_, index) => strategy.keys[index]!.listed);
  return write(db, writeDifferenceSql(target, strategy.restricted, true, listed.map(isListedSql)), touched);
}

/** Gives the parameters of `restricted`. As parameters, they let the database plan for just these keys. */
function touchedKeysSql({ keys }: RequeryStrategy): string {
  const values = keys.map((_, index) => `v${index}`);
  const lists = values
    .filter((_, index) => keys[index]!.listed)
    .map(
      (value) =>
        `coalesce(array_agg(DISTINCT ${value}) FILTER (WHERE ${value} IS NOT NULL), '{}'), bool_or(${value} IS NULL)`,
    );
  return `SELECT ${[`array_agg(DISTINCT ${hashOf(values)})`, ...lists].join(', ')} FROM viewtide_changed WHERE weight <> 0`;
}

async function write(db: Queryable, sql: string, values: TextRow = []): Promise<boolean> {
  return (await db.query(sql, values)).rows[0]![0] !== '0';
}
