import { GraphQLError } from 'graphql';
import type { Limits } from '../../config/limits.js';

/** Brackets or fragments inside each other. Parsing, validation and execution all recurse that far. */
export const maxNesting = 256;

export function limitExceeded(limit: keyof Limits, problem: string, cure: string): GraphQLError {
  return new GraphQLError(`${problem} ${cure}, or raise limits.${limit}.`, {
    extensions: { code: 'LIMIT_EXCEEDED', limit },
  });
}

export function nestedTooDeeply(): GraphQLError {
  return new GraphQLError(`The request nests more than ${maxNesting} levels deep. Flatten it.`, {
    extensions: { code: 'LIMIT_EXCEEDED' },
  });
}

export function listTooLong(limits: Limits): GraphQLError {
  return limitExceeded(
    'listLength',
    `A list in the arguments has more than ${limits.listLength} items.`,
    'Send it in parts',
  );
}
