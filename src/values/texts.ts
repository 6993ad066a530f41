import type { EnumType, ScalarType } from '../catalog/sql-type.js';
import { didYouMean } from '../support/suggest.js';
import { badValue } from './bad-value.js';

const uuidParts = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i;
/** PostgreSQL's limit on names, and so on enum labels. */
const maxNameLength = 63;

export function checkText(text: string, typeName: string): void {
  if (text.includes('\0')) {
    throw badValue(
      typeName,
      text,
      'The database cannot store the NUL character (U+0000): remove it, or use bytea.',
    );
  }
  // On its way to UTF-8 it would silently become U+FFFD.
  if (/\p{Surrogate}/u.test(text)) {
    throw badValue(typeName, text, 'It holds half of a surrogate pair: send the whole character.');
  }
}

export function encodeText(value: unknown, type: ScalarType): string {
  if (typeof value !== 'string') throw badValue(type.name, value, 'Send a string.');
  checkText(value, type.name);
  return value;
}

export function encodeUuid(value: unknown): string {
  const match = typeof value === 'string' ? uuidParts.exec(value) : null;
  if (!match) throw badValue('uuid', value, 'Write it like "123e4567-e89b-12d3-a456-426614174000".');
  return match.slice(1).join('-').toLowerCase();
}

export function encodeBytea(value: unknown): string {
  if (typeof value !== 'string' || value.length % 2 !== 0 || !/^\\x[\da-fA-F]*$/.test(value)) {
    throw badValue('bytea', value, String.raw`Write \x and then two hex digits for each byte.`);
  }
  return value.toLowerCase();
}

export function encodeLabel(value: unknown, { name, labels }: EnumType): string {
  if (typeof value === 'string' && labels.includes(value)) return value;
  const suggestion = didYouMean(String(value).slice(0, maxNameLength), labels);
  throw badValue(
    name,
    value,
    `Use one of ${labels.map((label) => JSON.stringify(label)).join(', ')}.${suggestion}`,
  );
}
