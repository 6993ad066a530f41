import { batchOf, joinBatches, type Batch, type Changes } from './batches.js';
import { socketOf, subscribe, type LiveClient, type Result } from './clients.js';
import { textOf, type AnyDocument } from './documents.js';
import {
  errorOfClose,
  errorOfResult,
  isHopeless,
  isPassing,
  retryDelayMs,
  toError,
  tokenRefused,
  type CloseEvent,
  type LiveError,
} from './failures.js';

export interface StreamRequest {
  readonly client: LiveClient;
  readonly document: AnyDocument;
  readonly variables?: object | undefined;
}

export interface StreamObserver {
  /** Once for each consistent point. If it throws, the stream fails. */
  changes(changes: Changes<object>): void;
  /** The stream is being resumed. `error` is set where the server refuses the token. */
  interrupted(error?: LiveError): void;
  /** The last call. */
  ended(error?: LiveError): void;
}

/** One subscription, with the cursor that it began at. */
interface Attempt {
  stop?: () => void;
  unfinished: Batch[];
  answered?: boolean;
  lost?: CloseEvent;
}

/** Follows a change stream through every reconnection, and returns the way to stop. */
export function openStream(
  { client, document, variables }: StreamRequest,
  cursor: string | null,
  observer: StreamObserver,
): () => void {
  let attempt: Attempt | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;
  const socket = socketOf(client);
  const listeners = [
    socket.on('closed', onLost),
    socket.on('error', onLost),
    socket.on('connecting', onConnecting),
  ];

  function onLost(event: unknown): void {
    if (!attempt) return;
    const lost = (attempt.lost = { ...attempt.lost, ...closeOf(event) });
    // A token that merely ran out is no error until its successor is refused too.
    observer.interrupted(lost.code === tokenRefused && !attempt.answered ? errorOfClose(lost) : undefined);
  }

  /** graphql-ws is about to subscribe again with the old cursor, which is right only while nothing has come. */
  function onConnecting(): void {
    if (attempt?.answered) retryIn(0);
    else if (attempt) attempt.lost = undefined;
  }

  function receive(current: Attempt, { data, errors }: Result): void {
    const batch = data && batchOf(data);
    // urql sends the last data again with the errors that end a subscription.
    const isRepeat = errors && current.answered && batch?.cursor && batch.cursor === cursor;
    if (!batch || isRepeat) return fail(current, errors);
    current.answered = true;
    current.unfinished.push({ ...batch, error: errors && errorOfResult(errors) });
    if (batch.cursor === null) return;
    cursor = batch.cursor;
    failures = 0;
    observer.changes(joinBatches(current.unfinished.splice(0), cursor));
  }

  function fail({ lost }: Attempt, cause: unknown): void {
    const isRefusal = Array.isArray(cause);
    if (isRefusal ? cause.every(isPassing) : lost && !isHopeless(lost)) retryIn(retryDelayMs(failures++));
    else end(isRefusal ? errorOfResult(cause) : lost ? errorOfClose(lost) : toError(cause));
  }

  function start(): void {
    const current: Attempt = (attempt = { unfinished: [] });
    const whileCurrent = <Value>(work: (value: Value) => void) => {
      return (value: Value): void => {
        try {
          if (attempt === current) work(value);
        } catch (error) {
          end(toError(error));
        }
      };
    };
    const sink = {
      next: whileCurrent((result: Result) => receive(current, result)),
      error: whileCurrent((error: unknown) => fail(current, error)),
      complete: whileCurrent<void>(() => {
        const errors = current.unfinished.at(-1)?.error?.cause;
        if (errors) fail(current, errors);
        else end();
      }),
    };
    whileCurrent<void>(() => {
      if (!/\bafter\s*:\s*\$after\b/.test(textOf(document)))
        throw new Error('Declare $after: String, and pass it to the _changes field as after: $after.');
      current.stop = subscribe(client, document, { ...variables, after: cursor }, sink);
      if (attempt !== current) current.stop();
    })();
  }

  function leave(): void {
    const left = attempt;
    attempt = undefined;
    clearTimeout(timer);
    left?.stop?.();
  }

  function retryIn(delayMs: number): void {
    const isTold = attempt?.lost;
    leave();
    timer = setTimeout(start, delayMs);
    if (!isTold) observer.interrupted();
  }

  function stop(): void {
    leave();
    for (const unlisten of listeners) unlisten();
  }

  function end(error?: LiveError): void {
    stop();
    observer.ended(error);
  }

  start();
  return stop;
}

/** An error event has no close code. */
function closeOf(event: unknown): CloseEvent {
  const { code, reason } = (event ?? {}) as CloseEvent;
  return typeof code === 'number' ? { code, reason } : {};
}
