import { parse as parseArray } from 'postgres-array';
import type { SqlType } from '../../../catalog/sql-type.js';
import { arrayText, familyOf } from '../../../sql/types.js';
import type { SqlText } from '../../../values/text-row.js';
import { unsupported } from '../errors.js';
import { canBeSent } from '../introspection/types.js';

export function requireSendable(type: SqlType): void {
  if (canBeSent(type)) return;
  throw unsupported(
    'RisingWave takes no struct or map as a value. Declare a view with the field as a column, and filter on that.',
  );
}

/** A value's text as RisingWave reads it. */
export function toParameter(value: SqlText, type: SqlType): SqlText {
  requireSendable(type);
  if (value === null) return null;
  if (familyOf(type) === 'interval') return intervalInWords(value);
  const isIntervalList = type.kind === 'array' && familyOf(type.element) === 'interval';
  return isIntervalList && !value.startsWith('{{') ? arrayText(parseArray(value, intervalInWords)) : value;
}

const DATE_UNITS: Readonly<Record<string, string>> = { Y: 'year', M: 'month', W: 'week', D: 'day' };
const TIME_UNITS: Readonly<Record<string, string>> = { H: 'hour', M: 'minute', S: 'second' };

/** RisingWave reads ISO 8601 only with all six parts and no sign, and knows no weeks. */
function intervalInWords(text: string): string {
  const [date = '', time = ''] = text.startsWith('P') ? text.slice(1).split('T') : [];
  const spell = (parts: string, units: typeof DATE_UNITS): string =>
    parts.replace(/[A-Z]/g, (unit) => ` ${units[unit]} `);
  const words = text.startsWith('P') ? spell(date, DATE_UNITS) + spell(time, TIME_UNITS) : text;
  return words.replace(/(-?[\d.]+) ?weeks?/gi, (_, weeks: string) => `${7 * Number(weeks)} day`).trim();
}
