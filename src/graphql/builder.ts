import SchemaBuilder from '@pothos/core';
import type { Claims } from '../access/caller.js';

export interface Context {
  /** The verified token's claims; null without a token. */
  readonly claims: Claims | null;
}

type Scalar<Input, Output = Input> = { Input: Input; Output: Output };

interface BuilderTypes {
  Context: Context;
  /** Generated types are known by name. A row is keyed by its field names, and holds JSON values. */
  Objects: Record<string, Record<string, unknown>>;
  Scalars: Record<'bigint' | 'numeric', Scalar<string | number, string>> &
    Record<'timestamptz' | 'timestamp' | 'date' | 'time' | 'interval' | 'uuid' | 'bytea', Scalar<string>> &
    Record<'json' | 'jsonb', Scalar<unknown>> & { vector: Scalar<number[]> };
}

/** The Pothos builder that `extend` is given. */
export type Builder = PothosSchemaTypes.SchemaBuilder<PothosSchemaTypes.ExtendDefaultTypes<BuilderTypes>>;

/** Adds one's own types and fields. It is called again whenever the database's schema changes. */
export type Extend = (builder: Builder) => void;

export function createBuilder(): Builder {
  return new SchemaBuilder<BuilderTypes>({});
}
