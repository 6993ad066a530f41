'use client';
import { useMemo, useSyncExternalStore } from 'react';
import { identityOf, type LiveClient } from './clients.js';
import type { ChangesDocument, RowOf, UntypedData, UntypedVariables } from './documents.js';
import type { LiveListOptions } from './live-list.js';
import { join, nameOf, peek, pending, skipped, type LiveListState, type State } from './shared-lists.js';

/** The current rows of a `t_changes` subscription. On a server it stays loading, and connects to nothing. */
export function useLiveList<Data = UntypedData, Variables = UntypedVariables>(
  client: LiveClient,
  document: ChangesDocument<Data, Variables>,
  {
    variables,
    key,
    skip,
  }: NoInfer<LiveListOptions<Data, Variables>> & { readonly skip?: boolean | undefined },
): LiveListState<RowOf<Data>> {
  const request = { client, document, variables, key };
  const name = nameOf(request);
  const [subscribe, read] = useMemo(
    (): [(onChange: () => void) => () => void, () => State] =>
      skip
        ? [() => () => {}, () => skipped]
        : [(onChange) => join(request, name, onChange), () => peek(request, name)],
    // The name stands for the request, which is a new object on every render.
    [identityOf(client), name, skip],
  );
  return useSyncExternalStore(subscribe, read, () => (skip ? skipped : pending)) as LiveListState<
    RowOf<Data>
  >;
}
