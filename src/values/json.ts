import type { ScalarType } from '../catalog/sql-type.js';
import { RequestError } from '../support/errors.js';
import { badValue } from './bad-value.js';
import { checkText } from './texts.js';

const mayHoldBigNumber = /\d{16}|\d[eE]\+?\d{3}/;
const escapeQuoteOrNumber = /\\.|"|-?\d[\d.eE+-]*/g;

/**
 * An integer that a double would change, or a number too large for one, becomes its exact text, as a
 * bigint does: a client's JSON.parse would spoil it otherwise. Other numbers become the nearest double.
 */
export function decodeJson(text: string): unknown {
  if (!mayHoldBigNumber.test(text)) return JSON.parse(text);
  let isInString = false;
  return JSON.parse(
    text.replace(escapeQuoteOrNumber, (token) => {
      if (token === '"') isInString = !isInString;
      return isInString || token === '"' || fitsDouble(token) ? token : `"${token}"`;
    }),
  );
}

function fitsDouble(literal: string): boolean {
  const number = Number(literal);
  if (!Number.isFinite(number)) return false;
  if (Number.isSafeInteger(number) || /[.eE]/.test(literal)) return true;
  // JavaScript prints the shortest digits that identify the double; the rest must be zeros.
  return number.toExponential().replace(/\.|e.*/g, '') === literal.replace(/0+$/, '');
}

export function encodeJson(value: unknown, { family }: ScalarType): string {
  function check(key: string, member: unknown): unknown {
    if (typeof member === 'number' && !Number.isFinite(member)) {
      throw badValue('JSON number', member, 'Send it as a string.');
    }
    // json keeps its escapes as they are; jsonb turns them into text.
    if (family === 'jsonb') {
      checkText(key, 'jsonb key');
      if (typeof member === 'string') checkText(member, 'jsonb string');
    }
    return member;
  }
  try {
    const text: string | undefined = JSON.stringify(value, check);
    if (text !== undefined) return text;
  } catch (error) {
    if (error instanceof RequestError) throw error;
  }
  throw badValue(family, value, 'Send plain JSON that is not nested thousands of levels deep.');
}
