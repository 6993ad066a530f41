import type { Column, Relation } from '../../catalog/catalog.js';
import type { Reader } from '../../engine/session.js';
import type { Filter } from '../../plan/filter.js';
import type { TextRow } from '../../values/text-row.js';

export const lists = ['inserted', 'updated', 'deleted'] as const;
export type List = (typeof lists)[number];

/** A row as the subscriber will get it. Rows with equal `json` look the same to it. */
export interface RenderedRow {
  readonly json: readonly string[];
}

export interface Message extends Readonly<Record<List, readonly RenderedRow[]>> {
  readonly reset: boolean;
  readonly cursor: string | null;
}

/** Turns rows into a subscriber's messages. */
export interface Format {
  /** `rows` hold the spec's `columns`. Each result may go into any of `into`. */
  render(rows: readonly TextRow[], into: readonly List[], reader: Reader): Promise<RenderedRow[]>;
  compose(message: Message): Buffer;
}

export interface StreamSpec {
  readonly shape: string;
  readonly relation: Relation;
  readonly columns: readonly Column[];
  /** Those of `columns` whose change is a change of the row: what the caller may see, and the key. */
  readonly compared: readonly Column[];
  /** Those of `compared` that the subscriber gets. */
  readonly selected: readonly Column[];
  readonly key: readonly Column[] | null;
  readonly where: Filter;
  readonly snapshot: boolean;
  /** Rendering reads linked rows. */
  readonly readsLinks: boolean;
  readonly format: Format;
}
