import { isEmpty } from './batches.js';
import { canonical } from './canonical.js';
import { identityOf } from './clients.js';
import { textOf } from './documents.js';
import type { LiveError } from './failures.js';
import { createFold } from './fold.js';
import { openStream, type StreamRequest } from './stream.js';

/** `live` means that the rows are current. `closed` is final. */
export type Connection = 'connecting' | 'live' | 'reconnecting' | 'closed';

export interface LiveListState<Row> {
  readonly rows: readonly Row[];
  /** True until the first rows, or an error, have come. */
  readonly loading: boolean;
  readonly error: LiveError | undefined;
  readonly connection: Connection;
}

export interface ListRequest extends StreamRequest {
  readonly key: string | readonly string[] | null;
}

export type State = LiveListState<object>;

interface SharedList {
  state: State;
  readonly listeners: Set<(state: State) => void>;
  stop?: () => void;
  linger?: ReturnType<typeof setTimeout>;
}

export const pending: State = { rows: [], loading: true, error: undefined, connection: 'connecting' };
export const skipped: State = { ...pending, loading: false, connection: 'closed' };

const listsByClient = new WeakMap<object, Map<string, SharedList>>();

/** Equal for requests that can share a stream, given one client. */
export function nameOf({ document, variables = {}, key }: ListRequest): string {
  return textOf(document) + canonical([variables, [key].flat()]);
}

export function peek({ client }: ListRequest, name: string): State {
  return listsByClient.get(identityOf(client))?.get(name)?.state ?? pending;
}

export function join(request: ListRequest, name: string, onState: (state: State) => void): () => void {
  const identity = identityOf(request.client);
  const lists = listsByClient.get(identity) ?? new Map<string, SharedList>();
  const list = lists.get(name) ?? { state: pending, listeners: new Set() };
  listsByClient.set(identity, lists.set(name, list));
  // One function may be given twice.
  const listener = (state: State): void => onState(state);
  list.listeners.add(listener);
  clearTimeout(list.linger);
  // A newcomer gives a list that has failed another try.
  if (!list.stop || list.state.connection === 'closed') open(list, request);

  return () => {
    if (!list.listeners.delete(listener) || list.listeners.size > 0) return;
    // StrictMode and route changes unmount and mount again in one go.
    list.linger = setTimeout(() => {
      lists.delete(name);
      list.stop?.();
    });
  };
}

function open(list: SharedList, request: ListRequest): void {
  const fold = createFold(request.key === null ? null : [request.key].flat());
  const update = (changed: Partial<State>): void => {
    if (Object.entries(changed).every(([field, value]) => list.state[field as keyof State] === value)) return;
    list.state = { ...list.state, ...changed };
    for (const listener of list.listeners) {
      try {
        listener(list.state);
      } catch (error) {
        // Reported as any uncaught error is, without ending the stream that others share.
        void Promise.reject(error);
      }
    }
  };

  update(pending);
  let rowError: LiveError | undefined;
  list.stop = openStream(request, null, {
    changes(changes) {
      if (!isEmpty(changes)) rowError = changes.error;
      const rows = isEmpty(changes) ? list.state.rows : fold(changes);
      update({ rows, loading: false, error: rowError, connection: 'live' });
    },
    interrupted(error) {
      const connection = list.state.connection === 'connecting' ? 'connecting' : 'reconnecting';
      update({ connection, ...(error && { error, loading: false }) });
    },
    ended: (error) => update({ loading: false, error, connection: 'closed' }),
  });
}
