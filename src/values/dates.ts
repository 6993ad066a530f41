// Years count as in ISO 8601 and JavaScript: 0000 is 1 BC, -000043 is 44 BC, and +010000 follows 9999.
import type { ScalarType } from '../catalog/sql-type.js';
import { badValue } from './bad-value.js';

const sqlMoment = /^(\d+)-(\d\d)-(\d\d)(?: (\d\d:\d\d:\d\d)(\.\d+)?([+-][\d:]+)?)?( BC)?$/;
const isoMoment =
  /^(\d{4}|[+-]\d{6,7})-(\d\d)-(\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?) ?(Z|[+-](?:0\d|1[0-5])(?::?[0-5]\d)?)?)?$/i;
const isoTime = /^(?:(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?|24:00(?::00)?)([+-][\d:]{2,8}|Z)?$/;

/** The calendar repeats after this many years, which brings every year within reach of `Date`. */
const cycleYears = 400;
const earliestYear = -4713;
const latestTimestampYear = 294_276;
const latestDateYear = 5_874_897;

export function decodeDate(text: string): string {
  return text.length === 10 ? text : decodeMoment(text);
}

export function decodeTime(text: string): string {
  return text.endsWith('0') ? text.replace(/\.\d+$/, trimFraction) : text;
}

export function decodeTimestamp(text: string): string {
  const isPlain = text[10] === ' ' && !text.endsWith('C');
  return isPlain ? `${text.slice(0, 10)}T${decodeTime(text.slice(11))}` : decodeMoment(text);
}

export function decodeTimestamptz(text: string): string {
  const isPlain = text[10] === ' ' && text.endsWith('+00');
  return isPlain ? `${text.slice(0, 10)}T${text.slice(11, -3)}Z` : decodeMoment(text);
}

/** The database's text with its bounds in UTC, so that it does not depend on the session's time zone. */
export function decodeInstantRange(text: string): string {
  return text.replace(
    /"([^"]+)"/g,
    (_match, bound: string) =>
      `"${encodeMoment('timestamptz', decodeTimestamptz(bound)).replace('+00:00', '+00')}"`,
  );
}

function decodeMoment(text: string): string {
  const match = sqlMoment.exec(text);
  // What is left is infinity, with or without a sign.
  if (!match) return text;
  const [, sqlYear, month, day, time, fraction = '', offset, era] = match;
  const year = era ? 1 - Number(sqlYear) : Number(sqlYear);
  if (time === undefined) return `${isoYear(year)}-${month}-${day}`;
  if (offset === undefined) return `${isoYear(year)}-${month}-${day}T${time}${trimFraction(fraction)}`;

  const standIn = standInYear(year);
  const seconds = toSeconds(time) - (offset[0] === '-' ? -1 : 1) * toSeconds(offset.slice(1));
  const utc = new Date(Date.UTC(standIn, Number(month) - 1, Number(day), 0, 0, seconds));
  const utcYear = isoYear(year + utc.getUTCFullYear() - standIn);
  return `${utcYear}${utc.toISOString().slice(4, 19)}${trimFraction(fraction)}Z`;
}

const momentCures = {
  date: 'Write it like "2026-03-08".',
  timestamp: 'Write it like "2026-03-08T02:30:00", with no offset: the type has no time zone.',
  timestamptz: 'Write it like "2026-03-08T02:30:00Z" or "2026-03-08T02:30:00-06:00".',
};

/** A timestamptz with no offset is in UTC, whatever the time zone of the session. */
export function encodeMoment(family: keyof typeof momentCures, input: unknown): string {
  const value = input instanceof Date ? input.toJSON() : input;
  if (value === 'infinity' || value === '-infinity') return value;
  const match = typeof value === 'string' ? isoMoment.exec(value) : null;
  const [, isoYearText, month, day, time, offset = ''] = match ?? [];
  // The database would drop these without a word.
  const hasExcess = family === 'date' ? time !== undefined : family === 'timestamp' && /[1-9]/.test(offset);
  if (!match || hasExcess) throw badValue(family, value, momentCures[family]);

  const year = Number(isoYearText);
  if (
    new Date(Date.UTC(standInYear(year), Number(month) - 1, Number(day))).getUTCMonth() !==
    Number(month) - 1
  ) {
    throw badValue(family, value, 'The calendar has no such day.');
  }
  const latestYear = family === 'date' ? latestDateYear : latestTimestampYear;
  if (year < earliestYear || year > latestYear) {
    throw badValue(family, value, `Use a year from ${earliestYear} to ${latestYear}, or "infinity".`);
  }
  const date = `${String(year > 0 ? year : 1 - year).padStart(4, '0')}-${month}-${day}`;
  const clock = family === 'date' ? '' : ` ${time ?? '00:00:00'}`;
  const zone = family !== 'timestamptz' ? '' : offset.length > 1 ? offset : '+00:00';
  return `${date}${clock}${zone}${year > 0 ? '' : ' BC'}`;
}

export function encodeTime(value: unknown, type: ScalarType): string {
  const match = typeof value === 'string' ? isoTime.exec(value) : null;
  if (!match || (match[1] !== undefined && type.name !== 'timetz')) {
    throw badValue('time', value, 'Write it like "14:30:00".');
  }
  return match[0];
}

/** `.120` gives `.12`, and `.000` nothing. */
export function trimFraction(fraction: string): string {
  return fraction.replace(/\.?0*$/, '');
}

function isoYear(year: number): string {
  if (year >= 0 && year <= 9999) return String(year).padStart(4, '0');
  return `${year < 0 ? '-' : '+'}${String(Math.abs(year)).padStart(6, '0')}`;
}

function standInYear(year: number): number {
  return 2000 + (year % cycleYears);
}

function toSeconds(clock: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = clock.split(':').map(Number);
  return hours * 3600 + minutes * 60 + seconds;
}
