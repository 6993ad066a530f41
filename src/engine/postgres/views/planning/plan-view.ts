import type { SelectStmt } from 'libpg-query';
import type { ViewSettings } from '../../../../config/settings.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { ConfigError } from '../../../../support/errors.js';
import { didYouMean } from '../../../../support/suggest.js';
import { DatabaseError, type Queryable } from '../../../driver.js';
import { helperTables, orderSql } from '../storage.js';
import { allTalliesSql, TALLIES } from '../tallies.js';
import { HIDDEN_PREFIX, PLAN_VERSION, type ViewOrder, type ViewPlan } from '../view-plan.js';
import { assertUnderstood, inlineWith } from './clauses.js';
import { describe, probe, PROBE, readColumns, readDefinition, type ResultColumn } from './describe.js';
import { type Functions, readFunctions } from './functions.js';
import { inferKey } from './infer-key.js';
import { dropHiddenOutputs, exposeOrder } from './outputs.js';
import { type IncrementalPlan, planIncremental, type PlanningContext } from './plan-incremental.js';
import { readSourceTables, type SourceTable } from './source-tables.js';
import { findAll, parseSelect, printSelect, Unproved, withoutLimit } from './syntax.js';
import { tablesNamedIn } from './user-query.js';

export interface PlannedView {
  readonly plan: ViewPlan;
  readonly columns: readonly ResultColumn[];
  /** Those of the result with no limit, for a top-N. */
  readonly targetColumns: readonly ResultColumn[];
}

export interface ViewToPlan extends ViewSettings {
  readonly id: number;
  readonly name: string;
  readonly table: string;
}

/** Needs a transaction that may create a view, and leaves nothing behind in it. */
export async function planView(db: Queryable, view: ViewToPlan): Promise<PlannedView> {
  const resolved = await resolve(db, view.query);
  const { sources, functions, unsteady } = resolved;
  const visible = resolved.columns.map(({ name }) => name).filter((name) => !name.startsWith(HIDDEN_PREFIX));
  assertUsable(view, visible, sources);
  const inlined = inlineWith(resolved.select);
  const key = view.key ?? inferKey(inlined, sources, functions);
  const { select, order, query } = withOrder(inlined, resolved.query, visible);
  const columns = await describe(db, query);
  const session = await db.query(`SELECT current_setting('search_path'), current_setting('TimeZone')`);
  const full = (reason: string): PlannedView => ({
    columns,
    targetColumns: [],
    plan: {
      version: PLAN_VERSION,
      table: view.table,
      columns: columns.map(({ name }) => name),
      key,
      order,
      query,
      searchPath: session.rows[0]![0]!,
      timeZone: session.rows[0]![1]!,
      sources: sources.map(({ table, columns, signature }) => ({ table, columns, signature })),
      secured: sources.some(({ secured }) => secured),
      method: 'full',
      reason,
      timed: unsteady !== null,
      refreshMs: view.refreshMs,
      indexHints: [],
      incremental: null,
    },
  });

  const obstacle = unsteady ?? functions.unknown ?? sources.find((source) => source.obstacle)?.obstacle;
  if (obstacle) return full(obstacle);
  try {
    const context = { db, sources, functions, key, talliesTable: helperTables(view.id).tallies };
    return await improve(full(''), select, view.id, context);
  } catch (error) {
    if (error instanceof Unproved) return full(error.message);
    // The query is valid, so what the database refuses here is the rewritten one.
    if (error instanceof DatabaseError && error.sqlState.startsWith('42')) {
      return full(`it cannot be rewritten (${error.message})`);
    }
    throw error;
  }
}

interface Resolved {
  readonly query: string;
  readonly select: SelectStmt;
  readonly columns: readonly ResultColumn[];
  readonly sources: readonly SourceTable[];
  readonly functions: Functions;
  /** Why the result can change with no logged write. */
  readonly unsteady: string | null;
}

function resolve(db: Queryable, userQuery: string): Promise<Resolved> {
  return probe(db, userQuery, async () => {
    const printed = await readDefinition(db, PROBE);
    const select = parseSelect(printed);
    const query = dropHiddenOutputs(select) ? printSelect(select) : printed;
    const sources = await readSourceTables(db, PROBE);
    const trees = [select];
    for (const { table, isPlainView } of sources) {
      if (isPlainView) trees.push(parseSelect(await readDefinition(db, table)));
    }
    const functions = await readFunctions(db, trees);
    const unsteady =
      functions.unsteady ??
      sources.find(({ unwatched }) => unwatched)?.obstacle ??
      (tablesNamedIn(trees).some(({ schema }) => schema === undefined)
        ? 'it reads a system catalog'
        : null) ??
      (findAll('RangeTableSample', trees).length > 0 ? 'it has TABLESAMPLE' : null);
    return { query, select, columns: await readColumns(db, PROBE), sources, functions, unsteady };
  });
}

function assertUsable(view: ViewToPlan, columns: readonly string[], sources: readonly SourceTable[]): void {
  const fail = (problem: string): never => {
    throw new ConfigError(`View "${view.name}" ${problem}`);
  };
  if (columns.length === 0) fail('selects no column.');
  if (sources.some(({ table }) => table === view.table)) fail('reads itself. Give it another name.');
  for (const column of [...(view.key ?? []), ...view.indexes.flatMap((index) => index.columns)]) {
    if (!columns.includes(column))
      fail(`has no column "${column}" for its key or index.${didYouMean(column, columns)}`);
  }
}

function withOrder(
  original: SelectStmt,
  query: string,
  visible: readonly string[],
): { select: SelectStmt; order: ViewOrder[]; query: string } {
  const { select, order } = exposeOrder(original, visible);
  try {
    return { select, order, query: select === original ? query : printSelect(select) };
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const firstHidden = order.findIndex(({ column }) => !visible.includes(column));
    return { select: original, order: order.slice(0, firstHidden), query };
  }
}

async function improve(
  full: PlannedView,
  select: SelectStmt,
  id: number,
  context: PlanningContext,
): Promise<PlannedView> {
  const { limitCount, limitOffset, limitOption } = select;
  const found = await planIncremental(withoutLimit(select), context);
  await assertSameTypes(context.db, found);
  const { input, strategy, method, reason, scope, indexHints } = found;
  const target = { table: full.plan.table, columns: found.columns.map(({ name }) => name), scope };
  const plan = { ...full.plan, method, reason, indexHints };
  if (!limitCount && !limitOffset) {
    const incremental = { input, strategy, target, top: null };
    const { query, columns } = found;
    return { columns, targetColumns: [], plan: { ...plan, columns: target.columns, query, incremental } };
  }

  if (plan.order.length !== (select.sortClause?.length ?? 0)) throw new Unproved('it has ORDER BY … USING');
  const table = helperTables(id).unlimited;
  const orderBy = plan.order.length > 0 ? ` ORDER BY ${orderSql(plan.order)}` : '';
  const sorted = parseSelect(
    `SELECT ${plan.columns.map(quoteIdentifier).join(', ')} FROM ${table}${orderBy}`,
  );
  const top = { ...sorted, limitCount, limitOffset, limitOption };
  assertUnderstood(top, context.functions);
  return {
    columns: full.columns,
    targetColumns: found.columns,
    plan: {
      ...plan,
      reason: `${reason}, and the first rows are read from an index`,
      incremental: { input, strategy, target: { ...target, table }, top: printSelect(top) },
    },
  };
}

/** A last check on the rewriting of aggregates: the database must accept it, and find the same types. */
async function assertSameTypes(db: Queryable, { strategy, input, columns }: IncrementalPlan): Promise<void> {
  if (strategy.kind !== 'tally') return;
  const rewritten = await describe(
    db,
    `WITH ${TALLIES} AS (${allTalliesSql(input, strategy)}) ${strategy.finish}`,
  );
  if (columns.some(({ type }, index) => type !== rewritten[index]?.type)) {
    throw new Unproved('its aggregates cannot be rewritten with the same types');
  }
}
