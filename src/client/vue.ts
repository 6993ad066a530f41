import { computed, shallowRef, toRaw, toValue, watch, type ComputedRef, type MaybeRefOrGetter } from 'vue';
import { canonical } from './canonical.js';
import { identityOf, type LiveClient } from './clients.js';
import type { ChangesDocument, RowOf, UntypedData, UntypedVariables } from './documents.js';
import type { LiveListOptions } from './live-list.js';
import {
  join,
  nameOf,
  peek,
  pending,
  skipped,
  type ListRequest,
  type LiveListState,
} from './shared-lists.js';

export type LiveListRefs<Row> = {
  readonly [Field in keyof LiveListState<Row>]: ComputedRef<LiveListState<Row>[Field]>;
};

/**
 * The current rows of a `t_changes` subscription, for as long as the component or Pinia store lives.
 * On a server it stays loading, and connects to nothing.
 */
export function useLiveList<Data = UntypedData, Variables = UntypedVariables>(
  client: MaybeRefOrGetter<LiveClient>,
  document: ChangesDocument<Data, Variables>,
  options: MaybeRefOrGetter<
    NoInfer<LiveListOptions<Data, Variables>> & { readonly skip?: boolean | undefined }
  >,
): LiveListRefs<RowOf<Data>> {
  const state = shallowRef(pending);
  const request = computed((): ListRequest | undefined => {
    const { variables = {}, key, skip } = toValue(options);
    if (skip) return undefined;
    // A copy, so that changing a reactive object in place cannot alter a stream that others share.
    const copy = JSON.parse(canonical(variables)) as object;
    return { client: toRaw(toValue(client)), document, variables: copy, key };
  });

  watch(
    [() => request.value && nameOf(request.value), () => request.value && identityOf(request.value.client)],
    ([name], _, onCleanup) => {
      state.value = name ? pending : skipped;
      if (!name || typeof window === 'undefined') return;
      onCleanup(join(request.value!, name, (next) => (state.value = next)));
      state.value = peek(request.value!, name);
    },
    { immediate: true },
  );

  return {
    rows: computed(() => state.value.rows as readonly RowOf<Data>[]),
    loading: computed(() => state.value.loading),
    error: computed(() => state.value.error),
    connection: computed(() => state.value.connection),
  };
}
