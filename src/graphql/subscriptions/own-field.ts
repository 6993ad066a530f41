import { subscribe, type ExecutionResult } from 'graphql';
import type { Stop } from '../../support/stop.js';
import type { Api, Operation } from '../api.js';
import type { Subscriber } from '../gateway.js';
import type { Mask } from '../masking.js';

/** Runs a subscription field that the user added, with its own event source, for one subscriber. */
export function followOwnField(
  api: Api,
  { document, operationName, variables, caller }: Operation,
  subscriber: Subscriber,
  mask: Mask,
  onEnd: (error?: unknown) => void,
): Stop {
  let stopped = false;
  let events: AsyncGenerator<ExecutionResult, void, void> | undefined;
  let stopWaiting: Stop | undefined;
  const stop = (): void => {
    stopped = true;
    stopWaiting?.();
    events?.return().catch(mask);
  };

  async function run(): Promise<void> {
    const contextValue = api.contextFor(caller);
    const source = await subscribe({
      schema: api.schema,
      document,
      operationName,
      variableValues: variables,
      contextValue,
    });
    if (!(Symbol.asyncIterator in source)) throw new AggregateError(source.errors ?? []);
    events = source;
    if (stopped) return stop();
    for await (const { errors, ...rest } of source) {
      if (stopped) return;
      subscriber.send(Buffer.from(JSON.stringify({ errors: errors?.map((error) => mask(error)), ...rest })));
      if (subscriber.congested)
        await new Promise<void>((resolve) => (stopWaiting = subscriber.onDrain(resolve)));
    }
  }

  run().then(() => onEnd(), onEnd);
  return stop;
}
