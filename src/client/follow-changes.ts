import { isEmpty, type Changes } from './batches.js';
import type { LiveClient } from './clients.js';
import type { ChangesDocument, RowOf, UntypedData, UntypedVariables, VariablesOption } from './documents.js';
import type { LiveError } from './failures.js';
import { openStream } from './stream.js';

/** Where a worker keeps its place between runs. */
export interface CursorStore {
  load(): string | null | undefined | Promise<string | null | undefined>;
  save(cursor: string): unknown;
}

type ChangesOf<Data> = Changes<RowOf<Data>, RowOf<Data, 'updated'>, RowOf<Data, 'deleted'>>;

export type FollowOptions<Data, Variables> = VariablesOption<Variables> & {
  /** Awaited, one call at a time. The cursor is saved only after it has succeeded. */
  onChanges(changes: ChangesOf<Data>): unknown;
  readonly store?: CursorStore | undefined;
  /** Hears of each lost connection. `error` is set where the server refuses the token. */
  readonly onInterrupted?: ((error?: LiveError) => void) | undefined;
  /** Stops following once the call in progress is done and saved. */
  readonly signal?: AbortSignal | undefined;
};

/** Past this the stream is left, and resumed when the worker has caught up. */
const maxWaiting = 32;

/**
 * Hands each set of changes to `onChanges` at least once, through reconnections and, with a store,
 * restarts. Rejects when the server refuses the subscription, or `onChanges` or the store throws.
 */
export async function followChanges<Data = UntypedData, Variables = UntypedVariables>(
  client: LiveClient,
  document: ChangesDocument<Data, Variables>,
  { variables, onChanges, store, onInterrupted, signal }: NoInfer<FollowOptions<Data, Variables>>,
): Promise<void> {
  let cursor = (await store?.load()) || null;
  const waiting: Changes<object>[] = [];
  let stop: (() => void) | undefined;
  let ending: { error: LiveError | undefined } | undefined;
  let wake = (): void => {};
  const onAbort = (): void => wake();

  const open = (): (() => void) =>
    openStream({ client, document, variables }, cursor, {
      changes(changes) {
        if (waiting.push(changes) >= maxWaiting) {
          stop?.();
          stop = undefined;
        }
        wake();
      },
      interrupted: (error) => onInterrupted?.(error),
      ended(error) {
        ending = { error };
        wake();
      },
    });

  signal?.addEventListener('abort', onAbort);
  try {
    while (!signal?.aborted) {
      const changes = waiting.shift();
      if (changes) {
        if (!isEmpty(changes)) await onChanges(changes as ChangesOf<Data>);
        await store?.save(changes.cursor);
        cursor = changes.cursor;
      } else if (ending?.error) throw ending.error;
      else if (ending) return;
      else if (stop) await new Promise<void>((resolve) => (wake = resolve));
      else stop = open();
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    stop?.();
  }
}
