import { parseSync, type Node, type SelectStmt } from 'libpg-query';
import type { Column, ColumnOrder } from '../../../catalog/catalog.js';
import { as, indexOfNode, names, targetsOf } from '../../postgres/views/planning/syntax.js';

export interface ViewTraits {
  /** The view's ORDER BY, as far as it names columns of the view. */
  readonly order: readonly ColumnOrder[];
  /** The columns of its GROUP BY, where it has them all. */
  readonly groups: readonly Column[] | null;
}

/** Finds nothing in a definition that uses syntax of RisingWave's own. */
export function readViewDefinition(definition: string, columns: readonly Column[]): ViewTraits {
  const select = selectOf(definition);
  if (!select) return { order: [], groups: null };
  const targets = targetsOf(select).map(({ val }) => val);
  const hasStar = targets.some((target) => names(as('ColumnRef', target)?.fields).at(-1) === '');

  function columnOf(node: Node): Column | undefined {
    const ordinal = as('A_Const', node)?.ival?.ival;
    if (ordinal !== undefined) return columns[ordinal - 1];
    const path = names(as('ColumnRef', node)?.fields);
    const named = path.length === 1 || hasStar ? columns.find(({ name }) => name === path.at(-1)) : undefined;
    return named ?? (hasStar ? undefined : columns[indexOfNode(targets, node)]);
  }

  const order: ColumnOrder[] = [];
  for (const item of select.sortClause ?? []) {
    const { node, sortby_dir, sortby_nulls } = as('SortBy', item)!;
    const column = columnOf(node!);
    if (!column) break;
    const descending = sortby_dir === 'SORTBY_DESC';
    const nullsFirst =
      sortby_nulls === 'SORTBY_NULLS_DEFAULT' ? descending : sortby_nulls === 'SORTBY_NULLS_FIRST';
    order.push({ column, descending, nullsFirst });
  }
  const groups = select.groupClause?.map(columnOf);
  return { order, groups: groups?.every((column) => column !== undefined) ? groups : null };
}

function selectOf(definition: string): SelectStmt | undefined {
  try {
    return as('SelectStmt', as('CreateTableAsStmt', parseSync(definition).stmts?.[0]?.stmt)?.query);
  } catch {
    return undefined;
  }
}
