/** A column's type, with domains unwrapped to their base at every level. */
export type SqlType = ScalarType | VectorType | EnumType | ArrayType | CompositeType;

interface TypeBase {
  /** The type's own bare name, such as `int4`, `inet` or `mood`. */
  readonly name: string;
  /** A cast target: quoted, qualified, and with no length that would cut or round a value. */
  readonly sql: string;
  /** What the database can do with two values. `json` and `point` have no equality. */
  readonly comparison: 'order' | 'equality' | 'none';
}

export type ScalarFamily =
  | 'int'
  | 'float'
  | 'text'
  | 'boolean'
  | 'bigint'
  | 'numeric'
  | 'timestamptz'
  | 'timestamp'
  | 'date'
  | 'time'
  | 'interval'
  | 'uuid'
  | 'json'
  | 'jsonb'
  | 'bytea'
  | 'other';

export interface ScalarType extends TypeBase {
  readonly kind: 'scalar';
  readonly family: ScalarFamily;
  /** Where an extension type's operators live, unquoted. Null or absent where they are built in. */
  readonly operatorSchema?: string | null;
}

export interface VectorType extends TypeBase {
  readonly kind: 'vector';
  readonly dimensions: number | null;
  /** Where the distance operators live; null where they are built in. */
  readonly operatorSchema: string | null;
}

export interface EnumType extends TypeBase {
  readonly kind: 'enum';
  readonly schema: string;
  /** In declared order. */
  readonly labels: readonly string[];
  readonly description: string | null;
}

export interface ArrayType extends TypeBase {
  readonly kind: 'array';
  readonly element: SqlType;
  /** Only where a bare operator could be ambiguous. */
  readonly operatorSchema?: string;
}

export interface CompositeType extends TypeBase {
  readonly kind: 'composite';
  readonly schema: string;
  readonly fields: readonly { readonly name: string; readonly type: SqlType }[];
  readonly description: string | null;
}
