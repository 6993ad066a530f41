import { graphql } from './gql';

// No operation names a tenant. The server takes it from the token.

export const Period = graphql(`
  fragment Period on usage_over_time {
    tenant
    period
    calls
  }
`);

export const UsageOverTime = graphql(`
  subscription UsageOverTime($from: timestamptz!, $after: String) {
    usage_over_time_changes(where: { period: { _gte: $from } }, after: $after) {
      reset
      cursor
      inserted {
        ...Period
      }
      updated {
        ...Period
      }
      deleted {
        ...Period
      }
    }
  }
`);

export const UsageByEndpoint = graphql(`
  subscription UsageByEndpoint {
    usage_by_endpoint(order_by: [{ calls: desc }, { endpoint: asc }]) {
      tenant
      endpoint
      calls
      total_ms
    }
  }
`);

export const RecordRequests = graphql(`
  mutation RecordRequests($objects: [requests_insert_input!]!) {
    insert_requests(objects: $objects) {
      affected_rows
    }
  }
`);
