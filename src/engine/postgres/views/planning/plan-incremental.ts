import type { Node, SelectStmt } from 'libpg-query';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import type { Queryable } from '../../../driver.js';
import { wholeInputSql } from '../input-changes.js';
import type { Incremental, IndexHint, Input } from '../view-plan.js';
import {
  assertUnderstood,
  distinctExpressions,
  hasDistinctOn,
  isGrouped,
  partitionsOf,
  scopeOf,
  soleSubquery,
} from './clauses.js';
import { describe, isHashable, type ResultColumn } from './describe.js';
import type { Functions } from './functions.js';
import { joinHints, keyHints } from './index-hints.js';
import { readJoins, toInput } from './joins.js';
import { expose, referenceTo } from './outputs.js';
import { planRequery } from './plan-requery.js';
import { planTallies } from './plan-tallies.js';
import type { SourceTable } from './source-tables.js';
import { printExpression, printSelect, targetsOf, Unproved } from './syntax.js';

export interface PlanningContext {
  readonly db: Queryable;
  readonly sources: readonly SourceTable[];
  readonly functions: Functions;
  readonly key: readonly string[] | null;
  readonly talliesTable: string;
}

export interface IncrementalPlan extends Pick<Incremental, 'input' | 'strategy'> {
  readonly method: 'delta' | 'keyed';
  readonly reason: string;
  /** The query, with its scope among its columns. */
  readonly query: string;
  readonly columns: readonly ResultColumn[];
  readonly scope: readonly string[];
  readonly indexHints: readonly IndexHint[];
}

/** The cheapest way to follow a query that has no LIMIT. Throws `Unproved` where there is none. */
export async function planIncremental(
  select: SelectStmt,
  context: PlanningContext,
): Promise<IncrementalPlan> {
  const { db, functions } = context;
  const { core, scope, scopeColumns, print } = findCore(select, functions);
  const joins = readJoins(core, context.sources);
  const input = toInput(core, joins);
  const query = print(core);
  const columns = await describe(db, query);
  const common = { input, query, columns, scope: scopeColumns, indexHints: joinHints(core, joins) };

  if (scope === null) {
    const outputs = targetsOf(core).map(({ val }) => printExpression(val));
    const reason = 'each changed row maps to rows of the result';
    const rowScope = await hashableColumns(columns, context);
    return { ...common, scope: rowScope, method: 'delta', reason, strategy: { kind: 'rows', outputs } };
  }

  const typesOf = (expressions: readonly string[]): Promise<ResultColumn[]> =>
    describeOver(db, input, expressions);
  const scopeTypes = await typesOf(scope.map(printExpression));
  for (const type of scopeTypes) {
    if (!(await isHashable(db, type)))
      throw new Unproved(`it groups by the type ${type.type}, which has no hash`);
  }

  const grouped = asGrouping(core, functions);
  const tally = grouped && (await planTallies(grouped, scope, functions, typesOf));
  if (tally && (!tally.keepsValues || grouped.groupClause)) {
    const { groups, sums, keepsValues } = tally;
    const reason = keepsValues
      ? 'each touched group is recomputed from a count of its values'
      : 'counts and sums are adjusted by the changed rows';
    const spansGroups = scope.length === 0 && grouped.groupClause !== undefined;
    return {
      ...common,
      method: keepsValues ? 'keyed' : 'delta',
      reason: spansGroups ? `${reason}, but all groups are read for its window or DISTINCT` : reason,
      strategy: { kind: 'tally', table: context.talliesTable, groups, sums, finish: print(tally.finish) },
    };
  }

  if (scope.length === 0) throw new Unproved('no GROUP BY or PARTITION BY bounds what a change affects');
  return {
    ...common,
    method: 'keyed',
    reason: 'each touched group or partition is queried again',
    strategy: planRequery(core, scope, scopeTypes, print),
    indexHints: [...common.indexHints, ...keyHints(scope, joins, functions)],
  };
}

interface Core {
  /** The SELECT that reads the tables, with its scope among its outputs. */
  readonly core: SelectStmt;
  readonly scope: readonly Node[] | null;
  /** The names of the scope in the whole query's result. */
  readonly scopeColumns: readonly string[];
  /** The whole query around a version of `core`. */
  readonly print: (core: SelectStmt) => string;
}

/** Looks through a SELECT that only filters another, as one does for the first rows of each partition. */
function findCore(original: SelectStmt, functions: Functions): Core {
  if (original.limitCount ?? original.limitOffset) throw new Unproved('it has a subquery with a LIMIT');
  let select = hasDistinctOn(original) ? original : { ...original, sortClause: undefined };
  const exposeAll = (expressions: readonly Node[]): string[] =>
    expressions.map((expression) => {
      const exposed = expose(select, expression);
      select = exposed.select;
      return exposed.column;
    });

  const inner = soleSubquery(select, functions);
  if (inner === null) {
    assertUnderstood(select, functions);
    const scope = scopeOf(select, functions);
    const scopeColumns = exposeAll(scope ?? []);
    return { core: select, scope, scopeColumns, print: printSelect };
  }

  assertUnderstood({ ...select, fromClause: undefined }, functions);
  if (soleSubquery(inner.select, functions)) throw new Unproved('it has nested subqueries');
  const { core, scope, scopeColumns } = findCore(inner.select, functions);
  if (scope === null) throw new Unproved('it has a subquery');
  const outerColumns = exposeAll(scopeColumns.map((column) => referenceTo(select, inner.alias, column)));
  const print = (SelectStmt: SelectStmt): string =>
    printSelect({
      ...select,
      fromClause: [{ RangeSubselect: { subquery: { SelectStmt }, alias: { aliasname: inner.alias } } }],
    });
  return { core, scope, scopeColumns: outerColumns, print };
}

/** The query as a GROUP BY, which a plain DISTINCT also is. */
function asGrouping(select: SelectStmt, functions: Functions): SelectStmt | null {
  if (isGrouped(select, functions)) return select;
  const distinct = distinctExpressions(select);
  if (distinct === null || hasDistinctOn(select) || partitionsOf(select).length > 0) return null;
  return { ...select, distinctClause: undefined, groupClause: distinct };
}

async function describeOver(
  db: Queryable,
  input: Input,
  expressions: readonly string[],
): Promise<ResultColumn[]> {
  if (expressions.length === 0) return [];
  const columns = expressions.map((_, index) => quoteIdentifier(`v${index}`)).join(', ');
  return describe(db, `WITH ${wholeInputSql(input, expressions)} SELECT ${columns} FROM viewtide_changed`);
}

/** The columns by which a stored row is found again. */
async function hashableColumns(
  columns: readonly ResultColumn[],
  { db, key }: PlanningContext,
): Promise<string[]> {
  const hashable: string[] = [];
  for (const column of columns) if (await isHashable(db, column)) hashable.push(column.name);
  if (key?.every((column) => hashable.includes(column))) return [...key];
  if (hashable.length === 0) throw new Unproved('none of its columns has a type with a hash');
  return hashable;
}
