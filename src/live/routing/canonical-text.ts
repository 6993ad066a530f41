import type { Column } from '../../catalog/catalog.js';

const integer = /^[+-]?\d+$/;
const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const booleans = new Map([
  ['t', 't'],
  ['true', 't'],
  ['f', 'f'],
  ['false', 'f'],
]);

/**
 * The one text that a stored value equal to `text` can have, or undefined where only the
 * database can tell.
 */
export function canonicalText(column: Column, text: string): string | undefined {
  const { type } = column;
  if (!column.equalByText) return undefined;
  if (type.kind === 'enum') return text;
  if (type.kind !== 'scalar') return undefined;
  switch (type.family) {
    case 'text':
      // A lone surrogate reaches the database as another character.
      return /\p{Surrogate}/u.test(text) ? undefined : text;
    case 'int':
    case 'bigint':
      return integer.test(text) ? BigInt(text).toString() : undefined;
    case 'uuid':
      return uuid.test(text) ? text.toLowerCase() : undefined;
    case 'boolean':
      return booleans.get(text);
    default:
      return undefined;
  }
}

export function canonicalTexts(column: Column, texts: readonly string[]): string[] | undefined {
  const canonical = texts.map((text) => canonicalText(column, text));
  return canonical.every((text) => text !== undefined) ? canonical : undefined;
}
