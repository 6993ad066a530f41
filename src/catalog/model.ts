import type { RelationConfig } from '../config/config.js';
import type { Column, Relation, UniqueConstraint } from './catalog.js';
import type { SqlType } from './sql-type.js';

/** What the API exposes, and under which names. Entities refer to each other through their links. */
export interface Model {
  /** In the catalog's order. */
  readonly entities: readonly Entity[];
  /** Each type that an exposed column uses, once. */
  readonly valueTypes: readonly ValueType[];
  readonly notes: readonly Note[];
}

/** Something that was left out or renamed, for `viewtide status`. */
export interface Note {
  readonly kind: 'skipped' | 'renamed' | 'warning';
  /** A relation, column, link or type, under the database's name. */
  readonly subject: string;
  /** Whole sentences: what happened and, where there is one, the way to change it. */
  readonly message: string;
}

export interface Entity {
  readonly relation: Relation;
  readonly config: RelationConfig;
  /** The start of its root fields and derived types. The row type is `types.row`. */
  readonly name: string;
  /** The exposed columns. */
  readonly fields: readonly Field[];
  readonly fieldByName: ReadonlyMap<string, Field>;
  readonly key: readonly Column[] | null;
  /** Null also where a column of the key is omitted. */
  readonly keyFields: readonly Field[] | null;
  readonly links: readonly Link[];
  /** Links to relations that are not exposed. Only access rules follow them. */
  readonly hiddenLinks: readonly Link[];
  /** The values of `t_constraint`. */
  readonly constraints: readonly { readonly name: string; readonly constraint: UniqueConstraint }[];
  readonly live: boolean;
  readonly roots: RootNames;
  readonly types: TypeNames;
}

export interface Field {
  readonly name: string;
  readonly column: Column;
  readonly type: ValueType;
}

export interface Link {
  readonly name: string;
  /** The `<link>_aggregate` twin of a list link. */
  readonly aggregateName: string | null;
  readonly target: Entity;
  readonly on: readonly { readonly outer: Column; readonly inner: Column }[];
  readonly many: boolean;
  /** At most one row can match. */
  readonly unique: boolean;
  /** This row holds the reference, so a nested insert stores the target first. */
  readonly refers: boolean;
}

/** Null where the entity has no such field. */
export interface RootNames {
  readonly list: string;
  readonly aggregate: string;
  readonly byKey: string | null;
  readonly connection: string | null;
  readonly nearest: string | null;
  readonly changes: string | null;
  readonly insert: string | null;
  readonly insertOne: string | null;
  readonly update: string | null;
  readonly updateByKey: string | null;
  readonly updateMany: string | null;
  readonly delete: string | null;
  readonly deleteByKey: string | null;
}

export type Statistic = 'sum' | 'avg' | 'min' | 'max' | 'stddev' | 'variance';

/** Keyed by the suffix that the name has when nothing clashes. A name here need not be in the schema. */
export type TypeNames = Readonly<
  Record<
    | 'row'
    | 'bool_exp'
    | 'order_by'
    | 'select_column'
    | 'aggregate'
    | 'aggregate_fields'
    | 'aggregate_order_by'
    | `${Statistic}_fields`
    | `${Statistic}_order_by`
    | 'pk_columns_input'
    | 'connection'
    | 'edge'
    | 'neighbor'
    | 'vector_column'
    | 'changes_batch'
    | 'mutation_response'
    | 'insert_input'
    | 'obj_rel_insert_input'
    | 'arr_rel_insert_input'
    | 'on_conflict'
    | 'constraint'
    | 'update_column'
    | 'set_input'
    | 'inc_input'
    | 'updates',
    string
  >
>;

/** The GraphQL type of a column. Several SQL types may share one; `sql` is the first that did. */
export type ValueType = { readonly sql: SqlType; readonly comparisonName: string } & (
  | { readonly kind: 'scalar'; readonly name: string }
  | {
      readonly kind: 'enum';
      readonly name: string;
      readonly values: readonly { readonly name: string; readonly label: string }[];
    }
  | {
      readonly kind: 'composite';
      readonly name: string;
      readonly inputName: string;
      readonly fields: readonly {
        readonly name: string;
        readonly sqlName: string;
        readonly type: ValueType;
      }[];
    }
  | { readonly kind: 'list'; readonly name: string; readonly element: ValueType }
);
