import type { IncomingMessage } from 'node:http';
import { HttpError } from './http-error.js';

export type JsonType = 'application/json' | 'application/graphql-response+json';

const jsonTypes = new Map<string, JsonType>([
  ['application/graphql-response+json', 'application/graphql-response+json'],
  ['application/json', 'application/json'],
  ['application/*', 'application/json'],
  ['*/*', 'application/json'],
]);

/** The first JSON type that the client lists, which is also how Yoga chooses. */
export function acceptedJsonType(accept: string | undefined): JsonType | undefined {
  if (!accept) return 'application/json';
  for (const range of accept.toLowerCase().split(',')) {
    const type = jsonTypes.get(essenceOf(range));
    if (type && isUtf8(range)) return type;
  }
  return undefined;
}

/** Refuses the types that a page of any origin may post without asking first. */
export function postedType({ headers }: IncomingMessage): 'application/json' | 'application/graphql' {
  const contentType = headers['content-type']?.toLowerCase() ?? '';
  const essence = essenceOf(contentType);
  if (isUtf8(contentType) && (headers['content-encoding'] ?? 'identity') === 'identity') {
    if (essence === 'application/json' || essence === 'application/graphql+json') return 'application/json';
    if (essence === 'application/graphql') return essence;
  }
  throw new HttpError(
    415,
    'BAD_REQUEST',
    'Send the body as uncompressed UTF-8, with "Content-Type: application/json".',
  );
}

function essenceOf(mediaType: string): string {
  return mediaType.split(';', 1)[0]!.trim();
}

function isUtf8(mediaType: string): boolean {
  return !mediaType.includes('charset=') || /charset="?utf-?8/.test(mediaType);
}
