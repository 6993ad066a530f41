import { badValue } from './bad-value.js';
import { trimFraction } from './dates.js';

const defaultStyle =
  /^(?:\+?(-?\d+) years? ?)?(?:\+?(-?\d+) mons? ?)?(?:\+?(-?\d+) days? ?)?(?:\+?(-?)(\d+):(\d\d):(\d\d)(\.\d+)?)?$/;

const amount = String.raw`-?\d{1,19}(?:\.\d{1,9})?`;
const parts = (units: string): string => [...units].map((unit) => `(?:${amount}${unit})?`).join('');
const isoStyle = new RegExp(`^-?P(?!$)${parts('YMWD')}(?:T(?!$)${parts('HMS')})?$`);
const unit = '(?:year|mon|month|week|day|hour|min|minute|sec|second|millisecond|microsecond)s?';
const wordStyle = new RegExp(
  String.raw`^(?!$)(?:\+?${amount} ?${unit}(?: |$)){0,9}(?:[+-]?\d{1,10}:\d\d(?::\d\d(?:\.\d{1,9})?)?)?$`,
  'i',
);

/** ISO 8601 as PostgreSQL spells it, each part with its own sign, also from PostgreSQL's default style. */
export function decodeInterval(text: string): string {
  const match = text[0] === 'P' ? null : defaultStyle.exec(text);
  if (!match) return text;
  const [, years, months, days, sign = '', hours = '0', minutes = '0', seconds = '0', fraction = ''] = match;
  const date = part(years, 'Y') + part(months, 'M') + part(days, 'D');
  const time =
    part(sign + Number(hours), 'H') +
    part(sign + Number(minutes), 'M') +
    part(sign + Number(seconds) + trimFraction(fraction), 'S');
  if (time === '') return date === '' ? 'PT0S' : `P${date}`;
  return `P${date}T${time}`;
}

function part(count: string | undefined, designator: string): string {
  return count === undefined || Number(count) === 0 ? '' : count + designator;
}

export function encodeInterval(value: unknown): string {
  if (value === 'infinity' || value === '-infinity') return value;
  if (typeof value !== 'string' || !(isoStyle.test(value) || wordStyle.test(value))) {
    throw badValue('interval', value, 'Write it like "P1DT2H30M" or "1 day 2 hours".');
  }
  if (!value.startsWith('-P')) return value;
  // PostgreSQL reads no sign in front of the whole.
  return value
    .slice(1)
    .replace(/(-?)([\d.]+)/g, (_match, sign: string, count: string) => (sign ? count : `-${count}`));
}
