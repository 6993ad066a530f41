import { createHash } from 'node:crypto';
import type { StoredObject } from '../../introspection/inventory.js';

/** An object that the config asks for, in the first of its schemas. */
export interface Wanted {
  readonly type: Extract<StoredObject['type'], 'source' | 'table' | 'materialized view' | 'index'>;
  readonly name: string;
  /** Differs whenever the object must. */
  readonly definition: string;
  readonly sql: string;
  /** `sql` without its password, where it has one. */
  readonly shownSql?: string;
  /** The names of what it reads. */
  readonly needs: readonly string[];
  /** Only for a table under `tables`, whose rows exist nowhere else. */
  readonly layout?: Layout;
  /** Only for a view. */
  readonly query?: string;
}

export interface Layout {
  /** Each column's name, and its type and constraints in one spelling. */
  readonly columns: readonly (readonly [name: string, sql: string])[];
  readonly primaryKey: readonly string[];
  readonly appendOnly: boolean;
}

export function hashOf(...parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** The layout in a registry entry; null for anything but a declared table. */
export function layoutIn(definition: string): Layout | null {
  return definition.startsWith('{') ? (JSON.parse(definition) as Layout) : null;
}
