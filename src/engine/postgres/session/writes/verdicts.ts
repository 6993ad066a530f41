import type { Column, Relation } from '../../../../catalog/catalog.js';
import type { Filter } from '../../../../plan/filter.js';
import { columnsOf, conditionsOf, isConstant } from '../../../../plan/filter.js';
import type { Draft } from '../../../../sql/draft.js';
import { filterSql } from '../../../../sql/filter.js';
import { columnList } from '../../../../sql/operands.js';
import type { TextRow } from '../../../../values/text-row.js';
import type { Reader } from '../../../session.js';
import { TARGET } from './update-sql.js';

/** Tells whether each written row satisfies a filter. Unknown counts as no. */
export interface Judge {
  /** How many RETURNING items it needs, and those items. */
  readonly width: number;
  returning(draft: Draft): string[];
  /** `rows` hold those items from `start` on. */
  verdicts(rows: readonly TextRow[], start: number): boolean[] | Promise<boolean[]>;
}

/** Linked rows are judged as they were before the write. */
export function judgeInStatement(filter: Filter): Judge {
  if (filter.kind === 'constant') {
    return { width: 0, returning: () => [], verdicts: (rows) => rows.map(() => isConstant(filter, true)) };
  }
  return {
    width: 1,
    returning: (draft) => [`(${filterSql(draft, TARGET, filter)})`],
    verdicts: (rows, start) => rows.map((row) => row[start] === 't'),
  };
}

/** A subquery in RETURNING sees neither the write nor what its triggers did, so links take a second statement. */
export function judgeAfterwards(reader: Pick<Reader, 'matches'>, relation: Relation, filter: Filter): Judge {
  if (![...conditionsOf(filter)].some(({ kind }) => kind === 'exists')) return judgeInStatement(filter);
  const columns: Column[] = columnsOf(filter);
  return {
    width: columns.length,
    returning: () => columnList(TARGET, columns),
    verdicts: (rows, start) =>
      reader.matches(
        relation,
        filter,
        columns,
        rows.map((row) => row.slice(start, start + columns.length)),
      ),
  };
}
