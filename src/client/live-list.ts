import type { LiveClient } from './clients.js';
import type { ChangesDocument, RowOf, UntypedData, UntypedVariables, VariablesOption } from './documents.js';
import { join, nameOf, peek, type LiveListState } from './shared-lists.js';

export type LiveListOptions<Data, Variables> = VariablesOption<Variables> & {
  /** The field or fields of the relation's key. Null for a relation that has none. */
  readonly key: (keyof RowOf<Data> & string) | readonly (keyof RowOf<Data> & string)[] | null;
};

export interface LiveList<Row> {
  readonly state: LiveListState<Row>;
  /** Calls `listener` at once and after each change. The stream is open while anyone listens. */
  subscribe(listener: (state: LiveListState<Row>) => void): () => void;
}

/** Folds a `t_changes` subscription into its current rows. Equal lists of one client share a stream. */
export function liveList<Data = UntypedData, Variables = UntypedVariables>(
  client: LiveClient,
  document: ChangesDocument<Data, Variables>,
  { variables, key }: NoInfer<LiveListOptions<Data, Variables>>,
): LiveList<RowOf<Data>> {
  const request = { client, document, variables, key };
  const name = nameOf(request);
  const list: LiveList<object> = {
    get state() {
      return peek(request, name);
    },
    subscribe(listener) {
      let joined = false;
      const leave = join(request, name, (state) => joined && listener(state));
      joined = true;
      listener(list.state);
      return leave;
    },
  };
  return list as LiveList<RowOf<Data>>;
}
