// Written by `viewtide generate`. Do not edit.

type Row = Readonly<Record<string, unknown>>;

// A row that was selected without its whole key stays inside its parent.
const hasKey = (row: Row, key: string[]): boolean => key.every((field) => row[field] != null);

const apolloKey = (...key: string[]) => ({ keyFields: (row: Row) => hasKey(row, key) && key });

const urqlKey =
  (...key: string[]) =>
  (row: Row): string | null => {
    if (!hasKey(row, key)) return null;
    const values = key.map((field) => row[field]);
    return values.length === 1 && typeof values[0] !== 'object' ? String(values[0]) : JSON.stringify(values);
  };

/** Apollo Client: `new InMemoryCache({ typePolicies })` */
export const typePolicies = {
  PageInfo: { keyFields: false },
  requests: apolloKey('id'),
  requests_aggregate: { keyFields: false, merge: true },
  requests_aggregate_fields: { keyFields: false, merge: true },
  requests_avg_fields: { keyFields: false, merge: true },
  requests_changes_batch: { keyFields: false },
  requests_connection: { keyFields: false, merge: true },
  requests_edge: { keyFields: false },
  requests_max_fields: { keyFields: false, merge: true },
  requests_min_fields: { keyFields: false, merge: true },
  requests_mutation_response: { keyFields: false },
  requests_stddev_fields: { keyFields: false, merge: true },
  requests_sum_fields: { keyFields: false, merge: true },
  requests_variance_fields: { keyFields: false, merge: true },
  usage_by_endpoint: apolloKey('tenant', 'endpoint'),
  usage_by_endpoint_aggregate: { keyFields: false, merge: true },
  usage_by_endpoint_aggregate_fields: { keyFields: false, merge: true },
  usage_by_endpoint_avg_fields: { keyFields: false, merge: true },
  usage_by_endpoint_changes_batch: { keyFields: false },
  usage_by_endpoint_connection: { keyFields: false, merge: true },
  usage_by_endpoint_edge: { keyFields: false },
  usage_by_endpoint_max_fields: { keyFields: false, merge: true },
  usage_by_endpoint_min_fields: { keyFields: false, merge: true },
  usage_by_endpoint_stddev_fields: { keyFields: false, merge: true },
  usage_by_endpoint_sum_fields: { keyFields: false, merge: true },
  usage_by_endpoint_variance_fields: { keyFields: false, merge: true },
  usage_over_time: apolloKey('tenant', 'period'),
  usage_over_time_aggregate: { keyFields: false, merge: true },
  usage_over_time_aggregate_fields: { keyFields: false, merge: true },
  usage_over_time_avg_fields: { keyFields: false, merge: true },
  usage_over_time_changes_batch: { keyFields: false },
  usage_over_time_connection: { keyFields: false, merge: true },
  usage_over_time_edge: { keyFields: false },
  usage_over_time_max_fields: { keyFields: false, merge: true },
  usage_over_time_min_fields: { keyFields: false, merge: true },
  usage_over_time_stddev_fields: { keyFields: false, merge: true },
  usage_over_time_sum_fields: { keyFields: false, merge: true },
  usage_over_time_variance_fields: { keyFields: false, merge: true },
} as const;

/** urql Graphcache: `cacheExchange({ keys })` */
export const keys = {
  PageInfo: () => null,
  requests: urqlKey('id'),
  requests_aggregate: () => null,
  requests_aggregate_fields: () => null,
  requests_avg_fields: () => null,
  requests_changes_batch: () => null,
  requests_connection: () => null,
  requests_edge: () => null,
  requests_max_fields: () => null,
  requests_min_fields: () => null,
  requests_mutation_response: () => null,
  requests_stddev_fields: () => null,
  requests_sum_fields: () => null,
  requests_variance_fields: () => null,
  usage_by_endpoint: urqlKey('tenant', 'endpoint'),
  usage_by_endpoint_aggregate: () => null,
  usage_by_endpoint_aggregate_fields: () => null,
  usage_by_endpoint_avg_fields: () => null,
  usage_by_endpoint_changes_batch: () => null,
  usage_by_endpoint_connection: () => null,
  usage_by_endpoint_edge: () => null,
  usage_by_endpoint_max_fields: () => null,
  usage_by_endpoint_min_fields: () => null,
  usage_by_endpoint_stddev_fields: () => null,
  usage_by_endpoint_sum_fields: () => null,
  usage_by_endpoint_variance_fields: () => null,
  usage_over_time: urqlKey('tenant', 'period'),
  usage_over_time_aggregate: () => null,
  usage_over_time_aggregate_fields: () => null,
  usage_over_time_avg_fields: () => null,
  usage_over_time_changes_batch: () => null,
  usage_over_time_connection: () => null,
  usage_over_time_edge: () => null,
  usage_over_time_max_fields: () => null,
  usage_over_time_min_fields: () => null,
  usage_over_time_stddev_fields: () => null,
  usage_over_time_sum_fields: () => null,
  usage_over_time_variance_fields: () => null,
};
