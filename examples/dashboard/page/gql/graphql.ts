/* eslint-disable */
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';
export type Maybe<T> = T | null;
export type InputMaybe<T> = T | null | undefined;
export type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
export type MakeOptional<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]?: Maybe<T[SubKey]> };
export type MakeMaybe<T, K extends keyof T> = Omit<T, K> & { [SubKey in K]: Maybe<T[SubKey]> };
export type MakeEmpty<T extends { [key: string]: unknown }, K extends keyof T> = { [_ in K]?: never };
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  /** A 64-bit integer, as an exact string. Input may also be a number. */
  bigint: { input: string | number; output: string; }
  /** A decimal number, as an exact string. Input may also be a number. */
  numeric: { input: string | number; output: string; }
  /** An instant in ISO 8601, in UTC: "2026-03-08T02:30:00.123456Z". */
  timestamptz: { input: string; output: string; }
};

/** Every condition given must hold. */
export type Int_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['Int']['input']>;
  _gt?: InputMaybe<Scalars['Int']['input']>;
  _gte?: InputMaybe<Scalars['Int']['input']>;
  _in?: InputMaybe<Array<Scalars['Int']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['Int']['input']>;
  _lte?: InputMaybe<Scalars['Int']['input']>;
  _neq?: InputMaybe<Scalars['Int']['input']>;
  _nin?: InputMaybe<Array<Scalars['Int']['input']>>;
};

export type Mutation = {
  __typename?: 'Mutation';
  insert_requests?: Maybe<Requests_Mutation_Response>;
  insert_requests_one?: Maybe<Requests>;
};


export type MutationInsert_RequestsArgs = {
  objects: Array<Requests_Insert_Input>;
  on_conflict?: InputMaybe<Requests_On_Conflict>;
};


export type MutationInsert_Requests_OneArgs = {
  object: Requests_Insert_Input;
  on_conflict?: InputMaybe<Requests_On_Conflict>;
};

export type PageInfo = {
  __typename?: 'PageInfo';
  endCursor?: Maybe<Scalars['String']['output']>;
  hasNextPage: Scalars['Boolean']['output'];
  hasPreviousPage: Scalars['Boolean']['output'];
  startCursor?: Maybe<Scalars['String']['output']>;
};

export type Query = {
  __typename?: 'Query';
  requests: Array<Requests>;
  requests_aggregate: Requests_Aggregate;
  requests_by_pk?: Maybe<Requests>;
  /** Pages through "requests" by cursor. */
  requests_connection: Requests_Connection;
  usage_by_endpoint: Array<Usage_By_Endpoint>;
  usage_by_endpoint_aggregate: Usage_By_Endpoint_Aggregate;
  usage_by_endpoint_by_pk?: Maybe<Usage_By_Endpoint>;
  /** Pages through "usage_by_endpoint" by cursor. */
  usage_by_endpoint_connection: Usage_By_Endpoint_Connection;
  usage_over_time: Array<Usage_Over_Time>;
  usage_over_time_aggregate: Usage_Over_Time_Aggregate;
  usage_over_time_by_pk?: Maybe<Usage_Over_Time>;
  /** Pages through "usage_over_time" by cursor. */
  usage_over_time_connection: Usage_Over_Time_Connection;
};


export type QueryRequestsArgs = {
  distinct_on?: InputMaybe<Array<Requests_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Requests_Order_By>>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type QueryRequests_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Requests_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Requests_Order_By>>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type QueryRequests_By_PkArgs = {
  id: Scalars['bigint']['input'];
};


export type QueryRequests_ConnectionArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  before?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  last?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Requests_Order_By>>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type QueryUsage_By_EndpointArgs = {
  distinct_on?: InputMaybe<Array<Usage_By_Endpoint_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_By_Endpoint_Order_By>>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type QueryUsage_By_Endpoint_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Usage_By_Endpoint_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_By_Endpoint_Order_By>>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type QueryUsage_By_Endpoint_By_PkArgs = {
  endpoint: Scalars['String']['input'];
  tenant: Scalars['String']['input'];
};


export type QueryUsage_By_Endpoint_ConnectionArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  before?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  last?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_By_Endpoint_Order_By>>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type QueryUsage_Over_TimeArgs = {
  distinct_on?: InputMaybe<Array<Usage_Over_Time_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_Over_Time_Order_By>>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};


export type QueryUsage_Over_Time_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Usage_Over_Time_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_Over_Time_Order_By>>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};


export type QueryUsage_Over_Time_By_PkArgs = {
  period: Scalars['timestamptz']['input'];
  tenant: Scalars['String']['input'];
};


export type QueryUsage_Over_Time_ConnectionArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  before?: InputMaybe<Scalars['String']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
  last?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_Over_Time_Order_By>>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};

/** Every condition given must hold. */
export type String_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['String']['input']>;
  _gt?: InputMaybe<Scalars['String']['input']>;
  _gte?: InputMaybe<Scalars['String']['input']>;
  _ilike?: InputMaybe<Scalars['String']['input']>;
  _in?: InputMaybe<Array<Scalars['String']['input']>>;
  _iregex?: InputMaybe<Scalars['String']['input']>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _like?: InputMaybe<Scalars['String']['input']>;
  _lt?: InputMaybe<Scalars['String']['input']>;
  _lte?: InputMaybe<Scalars['String']['input']>;
  _neq?: InputMaybe<Scalars['String']['input']>;
  _nilike?: InputMaybe<Scalars['String']['input']>;
  _nin?: InputMaybe<Array<Scalars['String']['input']>>;
  _nlike?: InputMaybe<Scalars['String']['input']>;
  _regex?: InputMaybe<Scalars['String']['input']>;
};

export type Subscription = {
  __typename?: 'Subscription';
  requests: Array<Requests>;
  requests_aggregate: Requests_Aggregate;
  requests_by_pk?: Maybe<Requests>;
  /** Streams the changes to "requests". */
  requests_changes: Requests_Changes_Batch;
  usage_by_endpoint: Array<Usage_By_Endpoint>;
  usage_by_endpoint_aggregate: Usage_By_Endpoint_Aggregate;
  usage_by_endpoint_by_pk?: Maybe<Usage_By_Endpoint>;
  /** Streams the changes to "usage_by_endpoint". */
  usage_by_endpoint_changes: Usage_By_Endpoint_Changes_Batch;
  usage_over_time: Array<Usage_Over_Time>;
  usage_over_time_aggregate: Usage_Over_Time_Aggregate;
  usage_over_time_by_pk?: Maybe<Usage_Over_Time>;
  /** Streams the changes to "usage_over_time". */
  usage_over_time_changes: Usage_Over_Time_Changes_Batch;
};


export type SubscriptionRequestsArgs = {
  distinct_on?: InputMaybe<Array<Requests_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Requests_Order_By>>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type SubscriptionRequests_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Requests_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Requests_Order_By>>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type SubscriptionRequests_By_PkArgs = {
  id: Scalars['bigint']['input'];
};


export type SubscriptionRequests_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Requests_Bool_Exp>;
};


export type SubscriptionUsage_By_EndpointArgs = {
  distinct_on?: InputMaybe<Array<Usage_By_Endpoint_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_By_Endpoint_Order_By>>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type SubscriptionUsage_By_Endpoint_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Usage_By_Endpoint_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_By_Endpoint_Order_By>>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type SubscriptionUsage_By_Endpoint_By_PkArgs = {
  endpoint: Scalars['String']['input'];
  tenant: Scalars['String']['input'];
};


export type SubscriptionUsage_By_Endpoint_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
};


export type SubscriptionUsage_Over_TimeArgs = {
  distinct_on?: InputMaybe<Array<Usage_Over_Time_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_Over_Time_Order_By>>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};


export type SubscriptionUsage_Over_Time_AggregateArgs = {
  distinct_on?: InputMaybe<Array<Usage_Over_Time_Select_Column>>;
  limit?: InputMaybe<Scalars['Int']['input']>;
  offset?: InputMaybe<Scalars['Int']['input']>;
  order_by?: InputMaybe<Array<Usage_Over_Time_Order_By>>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};


export type SubscriptionUsage_Over_Time_By_PkArgs = {
  period: Scalars['timestamptz']['input'];
  tenant: Scalars['String']['input'];
};


export type SubscriptionUsage_Over_Time_ChangesArgs = {
  after?: InputMaybe<Scalars['String']['input']>;
  snapshot?: InputMaybe<Scalars['Boolean']['input']>;
  where?: InputMaybe<Usage_Over_Time_Bool_Exp>;
};

/** Every condition given must hold. */
export type Bigint_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['bigint']['input']>;
  _gt?: InputMaybe<Scalars['bigint']['input']>;
  _gte?: InputMaybe<Scalars['bigint']['input']>;
  _in?: InputMaybe<Array<Scalars['bigint']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['bigint']['input']>;
  _lte?: InputMaybe<Scalars['bigint']['input']>;
  _neq?: InputMaybe<Scalars['bigint']['input']>;
  _nin?: InputMaybe<Array<Scalars['bigint']['input']>>;
};

/** A direction to sort in. Nulls count as greatest unless it says otherwise. */
export type Order_By =
  | 'asc'
  | 'asc_nulls_first'
  | 'asc_nulls_last'
  | 'desc'
  | 'desc_nulls_first'
  | 'desc_nulls_last';

export type Requests = {
  __typename?: 'requests';
  at: Scalars['timestamptz']['output'];
  duration_ms: Scalars['Int']['output'];
  endpoint: Scalars['String']['output'];
  id: Scalars['bigint']['output'];
  tenant: Scalars['String']['output'];
};

export type Requests_Aggregate = {
  __typename?: 'requests_aggregate';
  aggregate?: Maybe<Requests_Aggregate_Fields>;
  nodes: Array<Requests>;
};

export type Requests_Aggregate_Fields = {
  __typename?: 'requests_aggregate_fields';
  avg?: Maybe<Requests_Avg_Fields>;
  count: Scalars['Int']['output'];
  max?: Maybe<Requests_Max_Fields>;
  min?: Maybe<Requests_Min_Fields>;
  stddev?: Maybe<Requests_Stddev_Fields>;
  sum?: Maybe<Requests_Sum_Fields>;
  variance?: Maybe<Requests_Variance_Fields>;
};


export type Requests_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Requests_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

export type Requests_Avg_Fields = {
  __typename?: 'requests_avg_fields';
  duration_ms?: Maybe<Scalars['Float']['output']>;
  id?: Maybe<Scalars['numeric']['output']>;
};

/** A filter on "requests". Every condition given must hold. */
export type Requests_Bool_Exp = {
  _and?: InputMaybe<Array<Requests_Bool_Exp>>;
  _not?: InputMaybe<Requests_Bool_Exp>;
  _or?: InputMaybe<Array<Requests_Bool_Exp>>;
  at?: InputMaybe<Timestamptz_Comparison_Exp>;
  duration_ms?: InputMaybe<Int_Comparison_Exp>;
  endpoint?: InputMaybe<String_Comparison_Exp>;
  id?: InputMaybe<Bigint_Comparison_Exp>;
  tenant?: InputMaybe<String_Comparison_Exp>;
};

export type Requests_Changes_Batch = {
  __typename?: 'requests_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Requests>;
  inserted: Array<Requests>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Requests>;
};

export type Requests_Connection = {
  __typename?: 'requests_connection';
  edges: Array<Requests_Edge>;
  pageInfo: PageInfo;
  /** The rows of all pages. */
  totalCount: Scalars['Int']['output'];
};

export type Requests_Constraint =
  | 'requests_pkey';

export type Requests_Edge = {
  __typename?: 'requests_edge';
  cursor: Scalars['String']['output'];
  node: Requests;
};

/** A column that is left out takes its default. */
export type Requests_Insert_Input = {
  at?: InputMaybe<Scalars['timestamptz']['input']>;
  duration_ms?: InputMaybe<Scalars['Int']['input']>;
  endpoint?: InputMaybe<Scalars['String']['input']>;
  tenant?: InputMaybe<Scalars['String']['input']>;
};

export type Requests_Max_Fields = {
  __typename?: 'requests_max_fields';
  at?: Maybe<Scalars['timestamptz']['output']>;
  duration_ms?: Maybe<Scalars['Int']['output']>;
  endpoint?: Maybe<Scalars['String']['output']>;
  id?: Maybe<Scalars['bigint']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
};

export type Requests_Min_Fields = {
  __typename?: 'requests_min_fields';
  at?: Maybe<Scalars['timestamptz']['output']>;
  duration_ms?: Maybe<Scalars['Int']['output']>;
  endpoint?: Maybe<Scalars['String']['output']>;
  id?: Maybe<Scalars['bigint']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
};

export type Requests_Mutation_Response = {
  __typename?: 'requests_mutation_response';
  /** Rows written, nested ones included. */
  affected_rows: Scalars['Int']['output'];
  /** The written rows that the caller may select. */
  returning: Array<Requests>;
};

export type Requests_On_Conflict = {
  constraint: Requests_Constraint;
};

export type Requests_Order_By = {
  at?: InputMaybe<Order_By>;
  duration_ms?: InputMaybe<Order_By>;
  endpoint?: InputMaybe<Order_By>;
  id?: InputMaybe<Order_By>;
  tenant?: InputMaybe<Order_By>;
};

export type Requests_Select_Column =
  | 'at'
  | 'duration_ms'
  | 'endpoint'
  | 'id'
  | 'tenant';

export type Requests_Stddev_Fields = {
  __typename?: 'requests_stddev_fields';
  duration_ms?: Maybe<Scalars['Float']['output']>;
  id?: Maybe<Scalars['numeric']['output']>;
};

export type Requests_Sum_Fields = {
  __typename?: 'requests_sum_fields';
  duration_ms?: Maybe<Scalars['Float']['output']>;
  id?: Maybe<Scalars['bigint']['output']>;
};

export type Requests_Variance_Fields = {
  __typename?: 'requests_variance_fields';
  duration_ms?: Maybe<Scalars['Float']['output']>;
  id?: Maybe<Scalars['numeric']['output']>;
};

/** Every condition given must hold. */
export type Timestamptz_Comparison_Exp = {
  _eq?: InputMaybe<Scalars['timestamptz']['input']>;
  _gt?: InputMaybe<Scalars['timestamptz']['input']>;
  _gte?: InputMaybe<Scalars['timestamptz']['input']>;
  _in?: InputMaybe<Array<Scalars['timestamptz']['input']>>;
  _is_null?: InputMaybe<Scalars['Boolean']['input']>;
  _lt?: InputMaybe<Scalars['timestamptz']['input']>;
  _lte?: InputMaybe<Scalars['timestamptz']['input']>;
  _neq?: InputMaybe<Scalars['timestamptz']['input']>;
  _nin?: InputMaybe<Array<Scalars['timestamptz']['input']>>;
};

export type Usage_By_Endpoint = {
  __typename?: 'usage_by_endpoint';
  calls?: Maybe<Scalars['bigint']['output']>;
  endpoint?: Maybe<Scalars['String']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
  total_ms?: Maybe<Scalars['bigint']['output']>;
};

export type Usage_By_Endpoint_Aggregate = {
  __typename?: 'usage_by_endpoint_aggregate';
  aggregate?: Maybe<Usage_By_Endpoint_Aggregate_Fields>;
  nodes: Array<Usage_By_Endpoint>;
};

export type Usage_By_Endpoint_Aggregate_Fields = {
  __typename?: 'usage_by_endpoint_aggregate_fields';
  avg?: Maybe<Usage_By_Endpoint_Avg_Fields>;
  count: Scalars['Int']['output'];
  max?: Maybe<Usage_By_Endpoint_Max_Fields>;
  min?: Maybe<Usage_By_Endpoint_Min_Fields>;
  stddev?: Maybe<Usage_By_Endpoint_Stddev_Fields>;
  sum?: Maybe<Usage_By_Endpoint_Sum_Fields>;
  variance?: Maybe<Usage_By_Endpoint_Variance_Fields>;
};


export type Usage_By_Endpoint_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Usage_By_Endpoint_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

export type Usage_By_Endpoint_Avg_Fields = {
  __typename?: 'usage_by_endpoint_avg_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
  total_ms?: Maybe<Scalars['numeric']['output']>;
};

/** A filter on "usage_by_endpoint". Every condition given must hold. */
export type Usage_By_Endpoint_Bool_Exp = {
  _and?: InputMaybe<Array<Usage_By_Endpoint_Bool_Exp>>;
  _not?: InputMaybe<Usage_By_Endpoint_Bool_Exp>;
  _or?: InputMaybe<Array<Usage_By_Endpoint_Bool_Exp>>;
  calls?: InputMaybe<Bigint_Comparison_Exp>;
  endpoint?: InputMaybe<String_Comparison_Exp>;
  tenant?: InputMaybe<String_Comparison_Exp>;
  total_ms?: InputMaybe<Bigint_Comparison_Exp>;
};

export type Usage_By_Endpoint_Changes_Batch = {
  __typename?: 'usage_by_endpoint_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Usage_By_Endpoint>;
  inserted: Array<Usage_By_Endpoint>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Usage_By_Endpoint>;
};

export type Usage_By_Endpoint_Connection = {
  __typename?: 'usage_by_endpoint_connection';
  edges: Array<Usage_By_Endpoint_Edge>;
  pageInfo: PageInfo;
  /** The rows of all pages. */
  totalCount: Scalars['Int']['output'];
};

export type Usage_By_Endpoint_Edge = {
  __typename?: 'usage_by_endpoint_edge';
  cursor: Scalars['String']['output'];
  node: Usage_By_Endpoint;
};

export type Usage_By_Endpoint_Max_Fields = {
  __typename?: 'usage_by_endpoint_max_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
  endpoint?: Maybe<Scalars['String']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
  total_ms?: Maybe<Scalars['bigint']['output']>;
};

export type Usage_By_Endpoint_Min_Fields = {
  __typename?: 'usage_by_endpoint_min_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
  endpoint?: Maybe<Scalars['String']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
  total_ms?: Maybe<Scalars['bigint']['output']>;
};

export type Usage_By_Endpoint_Order_By = {
  calls?: InputMaybe<Order_By>;
  endpoint?: InputMaybe<Order_By>;
  tenant?: InputMaybe<Order_By>;
  total_ms?: InputMaybe<Order_By>;
};

export type Usage_By_Endpoint_Select_Column =
  | 'calls'
  | 'endpoint'
  | 'tenant'
  | 'total_ms';

export type Usage_By_Endpoint_Stddev_Fields = {
  __typename?: 'usage_by_endpoint_stddev_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
  total_ms?: Maybe<Scalars['numeric']['output']>;
};

export type Usage_By_Endpoint_Sum_Fields = {
  __typename?: 'usage_by_endpoint_sum_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
  total_ms?: Maybe<Scalars['bigint']['output']>;
};

export type Usage_By_Endpoint_Variance_Fields = {
  __typename?: 'usage_by_endpoint_variance_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
  total_ms?: Maybe<Scalars['numeric']['output']>;
};

export type Usage_Over_Time = {
  __typename?: 'usage_over_time';
  calls?: Maybe<Scalars['bigint']['output']>;
  period?: Maybe<Scalars['timestamptz']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
};

export type Usage_Over_Time_Aggregate = {
  __typename?: 'usage_over_time_aggregate';
  aggregate?: Maybe<Usage_Over_Time_Aggregate_Fields>;
  nodes: Array<Usage_Over_Time>;
};

export type Usage_Over_Time_Aggregate_Fields = {
  __typename?: 'usage_over_time_aggregate_fields';
  avg?: Maybe<Usage_Over_Time_Avg_Fields>;
  count: Scalars['Int']['output'];
  max?: Maybe<Usage_Over_Time_Max_Fields>;
  min?: Maybe<Usage_Over_Time_Min_Fields>;
  stddev?: Maybe<Usage_Over_Time_Stddev_Fields>;
  sum?: Maybe<Usage_Over_Time_Sum_Fields>;
  variance?: Maybe<Usage_Over_Time_Variance_Fields>;
};


export type Usage_Over_Time_Aggregate_FieldsCountArgs = {
  columns?: InputMaybe<Array<Usage_Over_Time_Select_Column>>;
  distinct?: InputMaybe<Scalars['Boolean']['input']>;
};

export type Usage_Over_Time_Avg_Fields = {
  __typename?: 'usage_over_time_avg_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
};

/** A filter on "usage_over_time". Every condition given must hold. */
export type Usage_Over_Time_Bool_Exp = {
  _and?: InputMaybe<Array<Usage_Over_Time_Bool_Exp>>;
  _not?: InputMaybe<Usage_Over_Time_Bool_Exp>;
  _or?: InputMaybe<Array<Usage_Over_Time_Bool_Exp>>;
  calls?: InputMaybe<Bigint_Comparison_Exp>;
  period?: InputMaybe<Timestamptz_Comparison_Exp>;
  tenant?: InputMaybe<String_Comparison_Exp>;
};

export type Usage_Over_Time_Changes_Batch = {
  __typename?: 'usage_over_time_changes_batch';
  /** Ends a consistent point, from which `after` resumes. Null while more follows. */
  cursor?: Maybe<Scalars['String']['output']>;
  /** The old rows. */
  deleted: Array<Usage_Over_Time>;
  inserted: Array<Usage_Over_Time>;
  /** Drop what you hold: a snapshot follows as `inserted`. */
  reset: Scalars['Boolean']['output'];
  /** The new rows. */
  updated: Array<Usage_Over_Time>;
};

export type Usage_Over_Time_Connection = {
  __typename?: 'usage_over_time_connection';
  edges: Array<Usage_Over_Time_Edge>;
  pageInfo: PageInfo;
  /** The rows of all pages. */
  totalCount: Scalars['Int']['output'];
};

export type Usage_Over_Time_Edge = {
  __typename?: 'usage_over_time_edge';
  cursor: Scalars['String']['output'];
  node: Usage_Over_Time;
};

export type Usage_Over_Time_Max_Fields = {
  __typename?: 'usage_over_time_max_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
  period?: Maybe<Scalars['timestamptz']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
};

export type Usage_Over_Time_Min_Fields = {
  __typename?: 'usage_over_time_min_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
  period?: Maybe<Scalars['timestamptz']['output']>;
  tenant?: Maybe<Scalars['String']['output']>;
};

export type Usage_Over_Time_Order_By = {
  calls?: InputMaybe<Order_By>;
  period?: InputMaybe<Order_By>;
  tenant?: InputMaybe<Order_By>;
};

export type Usage_Over_Time_Select_Column =
  | 'calls'
  | 'period'
  | 'tenant';

export type Usage_Over_Time_Stddev_Fields = {
  __typename?: 'usage_over_time_stddev_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
};

export type Usage_Over_Time_Sum_Fields = {
  __typename?: 'usage_over_time_sum_fields';
  calls?: Maybe<Scalars['bigint']['output']>;
};

export type Usage_Over_Time_Variance_Fields = {
  __typename?: 'usage_over_time_variance_fields';
  calls?: Maybe<Scalars['numeric']['output']>;
};

export type PeriodFragment = { __typename?: 'usage_over_time', tenant?: string | null, period?: string | null, calls?: string | null };

export type UsageOverTimeSubscriptionVariables = Exact<{
  from: Scalars['timestamptz']['input'];
  after?: InputMaybe<Scalars['String']['input']>;
}>;


export type UsageOverTimeSubscription = { __typename?: 'Subscription', usage_over_time_changes: { __typename?: 'usage_over_time_changes_batch', reset: boolean, cursor?: string | null, inserted: Array<{ __typename?: 'usage_over_time', tenant?: string | null, period?: string | null, calls?: string | null }>, updated: Array<{ __typename?: 'usage_over_time', tenant?: string | null, period?: string | null, calls?: string | null }>, deleted: Array<{ __typename?: 'usage_over_time', tenant?: string | null, period?: string | null, calls?: string | null }> } };

export type UsageByEndpointSubscriptionVariables = Exact<{ [key: string]: never; }>;


export type UsageByEndpointSubscription = { __typename?: 'Subscription', usage_by_endpoint: Array<{ __typename?: 'usage_by_endpoint', tenant?: string | null, endpoint?: string | null, calls?: string | null, total_ms?: string | null }> };

export type RecordRequestsMutationVariables = Exact<{
  objects: Array<Requests_Insert_Input> | Requests_Insert_Input;
}>;


export type RecordRequestsMutation = { __typename?: 'Mutation', insert_requests?: { __typename?: 'requests_mutation_response', affected_rows: number } | null };

export const PeriodFragmentDoc = {"kind":"Document","definitions":[{"kind":"FragmentDefinition","name":{"kind":"Name","value":"Period"},"typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"usage_over_time"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"tenant"}},{"kind":"Field","name":{"kind":"Name","value":"period"}},{"kind":"Field","name":{"kind":"Name","value":"calls"}}]}}]} as unknown as DocumentNode<PeriodFragment, unknown>;
export const UsageOverTimeDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"UsageOverTime"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"from"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"timestamptz"}}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"after"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"usage_over_time_changes"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"where"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"period"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"_gte"},"value":{"kind":"Variable","name":{"kind":"Name","value":"from"}}}]}}]}},{"kind":"Argument","name":{"kind":"Name","value":"after"},"value":{"kind":"Variable","name":{"kind":"Name","value":"after"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"reset"}},{"kind":"Field","name":{"kind":"Name","value":"cursor"}},{"kind":"Field","name":{"kind":"Name","value":"inserted"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"FragmentSpread","name":{"kind":"Name","value":"Period"}}]}},{"kind":"Field","name":{"kind":"Name","value":"updated"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"FragmentSpread","name":{"kind":"Name","value":"Period"}}]}},{"kind":"Field","name":{"kind":"Name","value":"deleted"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"FragmentSpread","name":{"kind":"Name","value":"Period"}}]}}]}}]}},{"kind":"FragmentDefinition","name":{"kind":"Name","value":"Period"},"typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"usage_over_time"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"tenant"}},{"kind":"Field","name":{"kind":"Name","value":"period"}},{"kind":"Field","name":{"kind":"Name","value":"calls"}}]}}]} as unknown as DocumentNode<UsageOverTimeSubscription, UsageOverTimeSubscriptionVariables>;
export const UsageByEndpointDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"UsageByEndpoint"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"usage_by_endpoint"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"order_by"},"value":{"kind":"ListValue","values":[{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"calls"},"value":{"kind":"EnumValue","value":"desc"}}]},{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"endpoint"},"value":{"kind":"EnumValue","value":"asc"}}]}]}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"tenant"}},{"kind":"Field","name":{"kind":"Name","value":"endpoint"}},{"kind":"Field","name":{"kind":"Name","value":"calls"}},{"kind":"Field","name":{"kind":"Name","value":"total_ms"}}]}}]}}]} as unknown as DocumentNode<UsageByEndpointSubscription, UsageByEndpointSubscriptionVariables>;
export const RecordRequestsDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"mutation","name":{"kind":"Name","value":"RecordRequests"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"objects"}},"type":{"kind":"NonNullType","type":{"kind":"ListType","type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"requests_insert_input"}}}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"insert_requests"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"objects"},"value":{"kind":"Variable","name":{"kind":"Name","value":"objects"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"affected_rows"}}]}}]}}]} as unknown as DocumentNode<RecordRequestsMutation, RecordRequestsMutationVariables>;