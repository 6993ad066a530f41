import { quoteIdentifier } from '../../../sql/identifiers.js';
import type { ViewOrder } from './view-plan.js';

/** The tables in Viewtide's schema that the view with this id may have. */
export function helperTables(id: number): { readonly tallies: string; readonly unlimited: string } {
  return { tallies: `viewtide.view_${id}_tallies`, unlimited: `viewtide.view_${id}_unlimited` };
}

export function orderSql(order: readonly ViewOrder[]): string {
  return order
    .map(({ column, descending, nullsFirst }) => {
      return `${quoteIdentifier(column)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
    })
    .join(', ');
}
