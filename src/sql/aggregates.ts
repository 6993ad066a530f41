import type { Column } from '../catalog/catalog.js';
import type { Aggregate } from '../plan/read.js';
import type { Dialect, Operand } from './draft.js';
import { comparable } from './operands.js';
import { BIGINT, DOUBLE, familyOf, NUMERIC } from './types.js';

/** `read` spells a column of the rows that are aggregated. */
export function aggregateSql(
  dialect: Dialect,
  aggregate: Aggregate,
  read: (column: Column) => string,
): string {
  const ordered = (column: Column): Operand => comparable({ sql: read(column), type: column.type }, 'order');
  switch (aggregate.kind) {
    case 'count': {
      const { columns, distinct } = aggregate;
      // Several columns count as one tuple, which is never null.
      if (columns.length === 0 || (columns.length > 1 && !distinct)) return 'count(*)';
      if (!distinct) return `count(${columns.map(read).join()})`;
      return `count(DISTINCT (${columns.map((column) => ordered(column).sql).join(', ')}))`;
    }
    case 'min':
    case 'max':
      return dialect.extreme(aggregate.kind, ordered(aggregate.column));
    case 'stddev':
      return `stddev_samp(${read(aggregate.column)})`;
    case 'variance':
      return `var_samp(${read(aggregate.column)})`;
    default:
      return `${aggregate.kind}(${read(aggregate.column)})`;
  }
}

/** An aggregate's value with a known type, so that its text can be read back exactly. */
export function typedAggregate(aggregate: Aggregate, sql: string): Operand {
  if (aggregate.kind === 'count') return { sql, type: BIGINT };
  const { type } = aggregate.column;
  if (aggregate.kind === 'min' || aggregate.kind === 'max') return comparable({ sql, type }, 'order');
  const family = familyOf(type);
  if (family === 'float') return { sql: `${sql}::${DOUBLE.sql}`, type: DOUBLE };
  return { sql, type: family === 'int' || family === 'bigint' ? NUMERIC : type };
}

export function columnsRead(aggregates: readonly Aggregate[]): Column[] {
  return [...new Set(aggregates.flatMap((each) => (each.kind === 'count' ? each.columns : [each.column])))];
}
