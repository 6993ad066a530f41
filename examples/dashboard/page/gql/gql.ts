/* eslint-disable */
import * as types from './graphql';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "\n  fragment Period on usage_over_time {\n    tenant\n    period\n    calls\n  }\n": typeof types.PeriodFragmentDoc,
    "\n  subscription UsageOverTime($from: timestamptz!, $after: String) {\n    usage_over_time_changes(where: { period: { _gte: $from } }, after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Period\n      }\n      updated {\n        ...Period\n      }\n      deleted {\n        ...Period\n      }\n    }\n  }\n": typeof types.UsageOverTimeDocument,
    "\n  subscription UsageByEndpoint {\n    usage_by_endpoint(order_by: [{ calls: desc }, { endpoint: asc }]) {\n      tenant\n      endpoint\n      calls\n      total_ms\n    }\n  }\n": typeof types.UsageByEndpointDocument,
    "\n  mutation RecordRequests($objects: [requests_insert_input!]!) {\n    insert_requests(objects: $objects) {\n      affected_rows\n    }\n  }\n": typeof types.RecordRequestsDocument,
};
const documents: Documents = {
    "\n  fragment Period on usage_over_time {\n    tenant\n    period\n    calls\n  }\n": types.PeriodFragmentDoc,
    "\n  subscription UsageOverTime($from: timestamptz!, $after: String) {\n    usage_over_time_changes(where: { period: { _gte: $from } }, after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Period\n      }\n      updated {\n        ...Period\n      }\n      deleted {\n        ...Period\n      }\n    }\n  }\n": types.UsageOverTimeDocument,
    "\n  subscription UsageByEndpoint {\n    usage_by_endpoint(order_by: [{ calls: desc }, { endpoint: asc }]) {\n      tenant\n      endpoint\n      calls\n      total_ms\n    }\n  }\n": types.UsageByEndpointDocument,
    "\n  mutation RecordRequests($objects: [requests_insert_input!]!) {\n    insert_requests(objects: $objects) {\n      affected_rows\n    }\n  }\n": types.RecordRequestsDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Period on usage_over_time {\n    tenant\n    period\n    calls\n  }\n"): (typeof documents)["\n  fragment Period on usage_over_time {\n    tenant\n    period\n    calls\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription UsageOverTime($from: timestamptz!, $after: String) {\n    usage_over_time_changes(where: { period: { _gte: $from } }, after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Period\n      }\n      updated {\n        ...Period\n      }\n      deleted {\n        ...Period\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription UsageOverTime($from: timestamptz!, $after: String) {\n    usage_over_time_changes(where: { period: { _gte: $from } }, after: $after) {\n      reset\n      cursor\n      inserted {\n        ...Period\n      }\n      updated {\n        ...Period\n      }\n      deleted {\n        ...Period\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription UsageByEndpoint {\n    usage_by_endpoint(order_by: [{ calls: desc }, { endpoint: asc }]) {\n      tenant\n      endpoint\n      calls\n      total_ms\n    }\n  }\n"): (typeof documents)["\n  subscription UsageByEndpoint {\n    usage_by_endpoint(order_by: [{ calls: desc }, { endpoint: asc }]) {\n      tenant\n      endpoint\n      calls\n      total_ms\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  mutation RecordRequests($objects: [requests_insert_input!]!) {\n    insert_requests(objects: $objects) {\n      affected_rows\n    }\n  }\n"): (typeof documents)["\n  mutation RecordRequests($objects: [requests_insert_input!]!) {\n    insert_requests(objects: $objects) {\n      affected_rows\n    }\n  }\n"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;