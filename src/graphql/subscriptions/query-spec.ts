import type { ExecutionResult } from 'graphql';
import type { QuerySpec } from '../../live/queries/live-query.js';
import { isPassing } from '../../live/scheduling/retries.js';
import { RequestError } from '../../support/errors.js';
import type { Api, Operation } from '../api.js';
import { causeOf, type Mask } from '../masking.js';

/** A result that has errors. */
export class FailedResult extends AggregateError {
  constructor(readonly result: ExecutionResult) {
    super(result.errors ?? []);
  }
}

const refusals = new Set([
  'BAD_USER_INPUT',
  'UNAUTHENTICATED',
  'FORBIDDEN',
  'INDEX_UNAVAILABLE',
  'SCHEMA_CHANGED',
  'UNSUPPORTED',
]);

export function createQuerySpec(api: Api, operation: Operation, shape: string, mask: Mask): QuerySpec {
  let hasAnswered = false;
  return {
    shape,
    async evaluate(reader) {
      const result = await api.evaluate(operation, reader);
      throwIfPassing(result);
      if (result.errors) throw new FailedResult(result);
      hasAnswered = true;
      return Buffer.from(JSON.stringify(result));
    },
    explain(error) {
      const { data = null, errors } = error instanceof FailedResult ? error.result : { errors: [error] };
      // What once had an answer fails because of the data, and may have one again.
      if (!hasAnswered && data === null && errors!.some(isRefusal)) return null;
      return Buffer.from(JSON.stringify({ errors: errors!.map((each) => mask(each)), data }));
    },
  };
}

/** An outage is waited out, not reported. */
export function throwIfPassing({ errors }: ExecutionResult): void {
  const passing = errors?.map(causeOf).find(isPassing);
  if (passing) throw passing;
}

function isRefusal(error: unknown): boolean {
  const cause = causeOf(error);
  return cause instanceof RequestError && refusals.has(cause.code);
}
