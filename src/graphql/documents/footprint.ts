import type { DocumentNode } from 'graphql';

// Rough heap sizes.
const tokenBytes = 300;
const slotBytes = 16;
const objectBytes = 64;

const measured = new WeakMap<DocumentNode, number>();

/** What a parsed document holds: its text, its tree, and its tokens, comments included. */
export function documentBytes(document: DocumentNode): number {
  let bytes = measured.get(document);
  if (bytes !== undefined) return bytes;
  bytes = (document.loc?.source.body.length ?? 0) * 2;
  for (let token = document.loc?.startToken ?? null; token; token = token.next) bytes += tokenBytes;
  measured.set(document, bytes);
  return bytes;
}

/** What a JSON value holds. It must be known not to nest deeply. */
export function valueBytes(value: unknown): number {
  if (typeof value === 'string') return slotBytes + value.length * 2;
  if (typeof value !== 'object' || value === null) return slotBytes;
  let bytes = objectBytes;
  if (Array.isArray(value)) for (const item of value) bytes += valueBytes(item);
  else for (const key in value) bytes += key.length + valueBytes((value as Record<string, unknown>)[key]);
  return bytes;
}
