import type { FuncCall, Node, SelectStmt, WindowDef } from 'libpg-query';
import type { Functions } from './functions.js';
import { as, findAll, indexOfNode, targetsOf, Unproved, walk } from './syntax.js';

/** Nodes whose value depends only on the row, group or window at hand. */
const UNDERSTOOD = new Set(
  `A_ArrayExpr A_Const A_Expr A_Indices A_Indirection BoolExpr Boolean BooleanTest CaseExpr CaseWhen CoalesceExpr
   CollateClause ColumnRef Float FuncCall Integer JoinExpr JsonIsPredicate List MinMaxExpr NamedArgExpr NullTest RangeVar
   ResTarget RowExpr SortBy String TypeCast WindowDef`.split(/\s+/),
);

const KNOWN_OBSTACLES: Readonly<Record<string, string>> = {
  A_Star: 'a whole row as a value',
  CommonTableExpr: 'a WITH clause',
  GroupingSet: 'grouping sets',
  RangeFunction: 'a function in FROM',
  RangeSubselect: 'a subquery',
  RangeTableSample: 'TABLESAMPLE',
  SubLink: 'a subquery',
};

export function assertUnderstood(select: SelectStmt, functions: Functions): void {
  if (select.larg) throw new Unproved('it has UNION, INTERSECT or EXCEPT');
  if (select.withClause) throw new Unproved('it has a WITH clause');
  for (const [tag] of walk(select)) {
    if (!UNDERSTOOD.has(tag))
      throw new Unproved(`it has ${KNOWN_OBSTACLES[tag] ?? `syntax of the kind ${tag}`}`);
  }
  if (multipliesRows(select, functions)) throw new Unproved('it calls a function that returns a set');
}

/** The calls that are evaluated after WHERE. */
function lateCalls(select: SelectStmt): FuncCall[] {
  const { targetList, havingClause, windowClause, distinctClause, sortClause } = select;
  return findAll('FuncCall', [targetList, havingClause, windowClause, distinctClause, sortClause]);
}

export function multipliesRows(select: SelectStmt, functions: Functions): boolean {
  return lateCalls(select).some(functions.returnsSet);
}

export function aggregatesOf(select: SelectStmt, functions: Functions): FuncCall[] {
  return lateCalls(select).filter(functions.isAggregate);
}

export function isGrouped(select: SelectStmt, functions: Functions): boolean {
  return Boolean(select.groupClause ?? select.havingClause) || aggregatesOf(select, functions).length > 0;
}

export function hasDistinctOn({ distinctClause }: SelectStmt): boolean {
  return distinctClause !== undefined && Object.keys(distinctClause[0]!).length > 0;
}

/** What DISTINCT compares; null without it. */
export function distinctExpressions(select: SelectStmt): Node[] | null {
  if (select.distinctClause === undefined) return null;
  return hasDistinctOn(select) ? select.distinctClause : targetsOf(select).map(({ val }) => val);
}

/** The PARTITION BY list of each window function. */
export function partitionsOf(select: SelectStmt): Node[][] {
  const named = (select.windowClause ?? []).map((node) => as('WindowDef', node)!);
  const partition = (window: WindowDef, base: string | undefined): Node[] => {
    const parent = base === undefined ? undefined : named.find(({ name }) => name === base);
    return window.partitionClause ?? (parent ? partition(parent, parent.refname) : []);
  };
  return lateCalls(select).flatMap(({ over }) => (over ? [partition(over, over.refname ?? over.name)] : []));
}

/**
 * Input rows affect each other's results only if they agree on these expressions, which every
 * grouping, window and DISTINCT shares. Null where they never do.
 */
export function scopeOf(select: SelectStmt, functions: Functions): Node[] | null {
  const distinct = distinctExpressions(select);
  const [first, ...others] = [
    ...(isGrouped(select, functions) ? [select.groupClause ?? []] : []),
    ...partitionsOf(select),
    ...(distinct ? [distinct] : []),
  ];
  if (first === undefined) return null;
  return first.filter(
    (node, index) =>
      indexOfNode(first, node) === index && others.every((list) => indexOfNode(list, node) >= 0),
  );
}

/** The one subquery in FROM, where `select` does no more than filter and project its rows. */
export function soleSubquery(
  select: SelectStmt,
  functions: Functions,
): { select: SelectStmt; alias: string } | null {
  const item = select.fromClause?.length === 1 ? as('RangeSubselect', select.fromClause[0]) : undefined;
  const inner = as('SelectStmt', item?.subquery);
  if (!inner || !item?.alias || item.alias.colnames || scopeOf(select, functions) !== null) return null;
  return { select: inner, alias: item.alias.aliasname! };
}

/** Reads `WITH t AS (…) SELECT … FROM t` as the subquery that it stands for. */
export function inlineWith(select: SelectStmt): SelectStmt {
  const { withClause, ...rest } = select;
  const named = withClause?.ctes?.length === 1 ? as('CommonTableExpr', withClause.ctes[0]) : undefined;
  const range = as('RangeVar', select.fromClause?.[0]);
  if (!named || withClause?.recursive || named.aliascolnames || findAll('RangeVar', rest).length !== 1)
    return select;
  if (!range || range.schemaname !== undefined || range.relname !== named.ctename) return select;
  const alias = range.alias ?? { aliasname: named.ctename };
  return {
    ...rest,
    fromClause: [{ RangeSubselect: { subquery: named.ctequery, alias } }, ...select.fromClause!.slice(1)],
  };
}
