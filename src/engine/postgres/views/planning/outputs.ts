import type { Node, SelectStmt } from 'libpg-query';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { HIDDEN_PREFIX, type ViewOrder } from '../view-plan.js';
import { as, findAll, indexOfNode, names, parseExpression, targetsOf } from './syntax.js';

export function outputNames(select: SelectStmt): string[] {
  if (select.larg) return outputNames(select.larg);
  return targetsOf(select).map(
    ({ name, val }) => name ?? names(as('ColumnRef', val)?.fields).at(-1) ?? '?column?',
  );
}

export function outputFor(select: SelectStmt, expression: Node): string | undefined {
  const values = targetsOf(select).map(({ val }) => val);
  return outputNames(select)[indexOfNode(values, expression)];
}

/** The output that gives `expression`, which is added as a hidden one if need be. */
export function expose(select: SelectStmt, expression: Node): { select: SelectStmt; column: string } {
  const existing = outputFor(select, expression);
  if (existing !== undefined) return { select, column: existing };
  const targets = select.targetList ?? [];
  // Numbered among themselves, so that one more visible column does not rename them.
  const hidden = outputNames(select).filter((name) => name.startsWith(HIDDEN_PREFIX));
  const column = `${HIDDEN_PREFIX}${hidden.length + 1}`;
  return {
    select: { ...select, targetList: [...targets, { ResTarget: { name: column, val: expression } }] },
    column,
  };
}

/** The column of the subquery `alias`, spelled as `outer` spells it. */
export function referenceTo(outer: SelectStmt, alias: string, column: string): Node {
  const selected = targetsOf(outer).find(({ val }) => names(as('ColumnRef', val)?.fields).at(-1) === column);
  return selected?.val ?? parseExpression(`${quoteIdentifier(alias)}.${quoteIdentifier(column)}`);
}

/** Turns ORDER BY into columns of the result. `columns` names those that it has so far. */
export function exposeOrder(
  original: SelectStmt,
  columns: readonly string[],
): { select: SelectStmt; order: ViewOrder[] } {
  let select = original;
  const order: ViewOrder[] = [];
  for (const { node, sortby_dir, sortby_nulls } of (original.sortClause ?? []).map((item) =>
    as('SortBy', item)!,
  )) {
    if (sortby_dir === 'SORTBY_USING') break;
    // The database prints a position only for UNION and its kin.
    let column = columns[(as('A_Const', node)?.ival?.ival ?? 0) - 1];
    if (column === undefined) {
      if (select.targetList === undefined) break;
      ({ select, column } = expose(select, node!));
    }
    const descending = sortby_dir === 'SORTBY_DESC';
    const nullsFirst =
      sortby_nulls === 'SORTBY_NULLS_DEFAULT' ? descending : sortby_nulls === 'SORTBY_NULLS_FIRST';
    order.push({ column, descending, nullsFirst });
  }
  return { select, order };
}

/** Removes, in place, the hidden columns that a star picked up from another view. Tells if there were any. */
export function dropHiddenOutputs(select: SelectStmt): boolean {
  const isHidden = (target: Node): boolean =>
    names(as('ColumnRef', as('ResTarget', target)?.val)?.fields)
      .at(-1)
      ?.startsWith(HIDDEN_PREFIX) === true;
  const withBranches = (parent: SelectStmt): SelectStmt[] =>
    parent.larg && parent.rarg ? [parent.larg, parent.rarg].flatMap(withBranches) : [parent];
  const affected = [select, ...findAll('SelectStmt', select)]
    .flatMap(withBranches)
    .filter(({ targetList }) => targetList?.some(isHidden));
  for (const each of affected) each.targetList = each.targetList!.filter((target) => !isHidden(target));
  return affected.length > 0;
}
