import type { Column, Relation } from '../../catalog/catalog.js';

/** Holds Viewtide's subscriptions and its own tables. */
export const OWN_SCHEMA = 'viewtide';

export interface Subscription {
  /** A subscription made again under the same name has another, and a gap in its log. */
  readonly id: string;
  readonly name: string;
  readonly retentionMs: number;
}

/** What only this engine needs to know of a relation. */
export interface Storage {
  /** Null for a relation that is polled. */
  readonly subscription: Subscription | null;
  /** A second row with the same key replaces the first, instead of being dropped. */
  readonly overwrites: boolean;
  /** A generated column rules RETURNING out. */
  readonly canReturn: boolean;
  /** Column names, each with its default as SQL. */
  readonly defaults: readonly (readonly [string, string])[];
}

export interface StoredRelation extends Relation {
  readonly storage: Storage;
}

/** Every relation that reaches this engine came from its own catalog. */
export function storageOf(relation: Relation): Storage {
  return (relation as StoredRelation).storage;
}

export function keyColumnsOf({ primaryKey, columns }: Relation): Column[] {
  return columns.filter(({ name }) => primaryKey?.includes(name));
}
