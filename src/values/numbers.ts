import type { ScalarType, VectorType } from '../catalog/sql-type.js';
import { badValue } from './bad-value.js';

const integerBits: Readonly<Record<string, bigint>> = { int2: 16n, int4: 32n, int8: 64n };
const decimal = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,5})?|NaN|-?Infinity)$/;
/** The least number that rounds to infinity in half precision. */
const halfOverflow = 65_520;

export function encodeInteger(value: unknown, type: ScalarType): string {
  const typeName = type.family === 'bigint' ? 'bigint' : type.name === 'int2' ? 'smallint' : 'integer';
  refuseRounded(value, typeName);
  const text = numberText(value);
  if (!/^[+-]?\d{1,80}$/.test(text)) throw badValue(typeName, value, 'Send a whole number.');
  const integer = BigInt(text);
  const bits = integerBits[type.name];
  if (bits !== undefined) {
    const bound = 1n << (bits - 1n);
    if (integer < -bound || integer >= bound) {
      throw badValue(typeName, value, `Send a number from ${-bound} to ${bound - 1n}.`);
    }
  }
  return String(integer);
}

export function encodeNumeric(value: unknown): string {
  refuseRounded(value, 'numeric');
  const text = numberText(value);
  if (!decimal.test(text)) throw badValue('numeric', value, 'Write it like "12.50".');
  return text;
}

export function encodeFloat(value: unknown, type: ScalarType): string {
  const text = numberText(value);
  if (!decimal.test(text)) throw badValue('floating-point number', value, 'Send a number.');
  const number = Number(text);
  const stored = type.name === 'float4' ? Math.fround(number) : number;
  if ((Number.isFinite(number) && !Number.isFinite(stored)) || (stored === 0 && number !== 0)) {
    throw badValue('real', value, 'Send 0, or a number between 1e-45 and 3.4e38 in size.');
  }
  return Object.is(value, -0) ? '-0' : text;
}

export function encodeVector(value: unknown, { name, dimensions }: VectorType): string {
  const typeName = dimensions === null ? name : `${name}(${dimensions})`;
  if (!Array.isArray(value)) throw badValue(typeName, value, 'Send a list of numbers.');
  if (dimensions === null ? value.length === 0 : value.length !== dimensions) {
    throw badValue(typeName, value, `It has ${value.length} dimensions: send ${dimensions ?? 'at least 1'}.`);
  }
  const isHalf = name === 'halfvec';
  const wrong = value.findIndex(
    (item) =>
      typeof item !== 'number' ||
      !(isHalf ? Math.abs(item) < halfOverflow : Number.isFinite(Math.fround(item))),
  );
  if (wrong !== -1) {
    const cure = `Item ${wrong + 1} must be a finite number, at most ${isHalf ? '65504' : '3.4e38'} in size.`;
    throw badValue(typeName, value, cure);
  }
  return JSON.stringify(value);
}

function numberText(value: unknown): string {
  return ['string', 'number', 'bigint'].includes(typeof value) ? String(value) : '';
}

function refuseRounded(value: unknown, typeName: string): void {
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    throw badValue(typeName, value, 'A JSON number of this size may have lost digits: send it as a string.');
  }
}
