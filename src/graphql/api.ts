import type { DocumentNode, ExecutionResult, GraphQLSchema } from 'graphql';
import type { Caller } from '../access/caller.js';
import type { Column, Relation } from '../catalog/catalog.js';
import type { Model } from '../catalog/model.js';
import type { Reader } from '../engine/session.js';
import type { Filter } from '../plan/filter.js';
import type { TextRow } from '../values/text-row.js';

/** A valid document, with the variables as the client sent them. */
export interface Operation {
  readonly document: DocumentNode;
  readonly operationName: string | undefined;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly caller: Caller;
}

/** The GraphQL API of one catalog. Errors in its results are not yet masked. */
export interface Api {
  readonly schema: GraphQLSchema;
  readonly model: Model;
  /** Runs a query in one snapshot, or all the fields of a mutation in one transaction. Never rejects. */
  execute(operation: Operation): Promise<ExecutionResult>;
  /** Resolves a subscription's selection once, reading through `reader` alone. `t_changes` resolves to `rootValue`. */
  evaluate(
    operation: Operation,
    reader: Reader,
    rootValue?: unknown,
  ): ExecutionResult | Promise<ExecutionResult>;
  /** The rows that the caller may select; `nothing` where no rule lets them. */
  selectRule(relation: Relation, caller: Caller): Filter;
  /** The columns that the caller may read; null for all. */
  selectColumns(relation: Relation, caller: Caller): readonly Column[] | null;
  /** A context for running `schema` through graphql-js as this caller. It serves any number of executions. */
  contextFor(caller: Caller): object;
}

/** What `t_changes` resolves to. */
export interface ChangesValue {
  /** The characters in the text of its rows. */
  readonly size: number;
  readonly reset: boolean;
  readonly inserted: readonly unknown[];
  readonly updated: readonly unknown[];
  readonly deleted: readonly unknown[];
  readonly cursor: string | null;
}

/** How a `t_changes` field reads its relation. */
export interface ChangesField {
  readonly relation: Relation;
  /** The exposed columns, then any that the key or a link needs besides. */
  readonly columns: readonly Column[];
  readonly key: readonly Column[] | null;
  /** The coerced `where` argument and the caller's rule as one filter. Throws as the field `t` would. */
  filter(where: unknown, caller: Caller): Filter;
  /** The value that the row type resolves from, given the text of `columns`. */
  toRow(row: TextRow): unknown;
}

/**
 * `extensions.viewtide` of what Viewtide generates. Every generated field of an object type has
 * one, so a field with none is a user's own.
 */
export interface Tag {
  /** On each object and input type through which a relation's rows are read, filtered or ordered. */
  readonly relation?: Relation;
  /** On a row type's column fields. */
  readonly column?: Column;
  /** On a row type's link fields and their aggregate twins. */
  readonly link?: true;
  readonly changes?: ChangesField;
  /** On a field: the most reader calls that it makes for a whole level of parents. Absent for none. */
  readonly reads?: number;
  /** On `t_bool_exp`, and on the type of a comparison. */
  readonly filter?: 'rows' | 'value';
}

export function tagOf(element: {
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}): Tag | undefined {
  return element.extensions?.['viewtide'] as Tag | undefined;
}
