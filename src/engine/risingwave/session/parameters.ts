import { parse as parseArray } from 'postgres-array';
import type { SqlType } from '../../../catalog/sql-type.js';
import { familyOf } from '../../../sql/types.js';
import { quoteMember } from '../../../values/record.js';
import type { SqlText } from '../../../values/text-row.js';
import { unsupported } from '../errors.js';
import { canBeSent } from '../introspection/types.js';
import { toIntervalText } from './intervals.js';

function requireSendable(type: SqlType): void {
  if (canBeSent(type)) return;
  throw unsupported(
    'RisingWave takes no struct or map as a value. Declare a view with the field as a column, and filter on that.',
  );
}

/** A value's text as RisingWave reads it. */
export function toParameter(value: SqlText, type: SqlType): SqlText {
  requireSendable(type);
  if (value === null) return null;
  if (familyOf(type) === 'interval') return toIntervalText(value);
  const isRespelled =
    type.kind === 'array' && (type.element.kind === 'array' || familyOf(type.element) === 'interval');
  return isRespelled ? listText(value, type.element) : value;
}

type Members = readonly (SqlText | Members)[];

/** An inner list must stand bare, where PostgreSQL would have it in quotes. */
function listText(list: string | Members, element: SqlType): string {
  const members = (typeof list === 'string' ? parseArray(list) : list).map((member) => {
    if (member === null) return 'NULL';
    if (element.kind === 'array') return listText(member, element.element);
    return typeof member === 'string'
      ? quoteMember(toParameter(member, element)!)
      : listText(member, element);
  });
  return `{${members.join()}}`;
}
