import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { Column } from '../../catalog/catalog.js';
import type { Entity, Field, Link } from '../../catalog/model.js';
import type { SqlText, TextRow } from '../../values/text-row.js';
import { readerOf, toText } from './values.js';
import { weightOf, type Weight } from './weight.js';

const stored = Symbol('stored');
const layout = Symbol('layout');

/** Keyed by field name, with JSON values. For its links it keeps the text that it was read from. */
export interface Row {
  [name: string]: unknown;
  [stored]?: TextRow;
  [layout]?: readonly Column[];
}

/** The columns to fetch for a selection, and the way from their text to a row. */
export interface RowShape {
  readonly columns: readonly Column[];
  /** Those that the caller receives. */
  readonly shown: readonly Column[];
  readonly weight: Weight;
  toRow(text: TextRow): Row;
}

/** `selected`: the fields selected on the row type. */
export function shapeOf(entity: Entity, selected: readonly FieldNode[], info: GraphQLResolveInfo): RowShape {
  const names = new Set(selected.map(({ name }) => name.value));
  names.delete('__typename');
  const fields = entity.fields.filter(({ name }) => names.delete(name));
  const links = entity.links.filter(({ name, aggregateName }) =>
    [names.delete(name), names.delete(aggregateName!)].includes(true),
  );
  // What is left is a user's own field, which may read any column and lead on to any link.
  const [fetched, followed] = names.size > 0 ? [entity.fields, entity.links] : [fields, links];
  return {
    ...shapeFor(fetched, linkColumns(followed)),
    shown: fields.map(({ column }) => column),
    weight: weightOf(entity, info),
  };
}

/** The columns of `fields`, then those of `kept` that are not among them. */
export function shapeFor(
  fields: readonly Field[],
  kept: readonly Column[],
): Pick<RowShape, 'columns' | 'toRow'> {
  const columns = [...new Set([...fields.map(({ column }) => column), ...kept])];
  const names = fields.map(({ name }) => name);
  const readers = fields.map(readerOf);
  return {
    columns,
    toRow(text) {
      const row: Row = {};
      for (let index = 0; index < names.length; index++) {
        const value = text[index] as SqlText;
        row[names[index]!] = value === null ? null : readers[index]!(value);
      }
      if (kept.length > 0) {
        row[stored] = text;
        row[layout] = columns;
      }
      return row;
    },
  };
}

export function linkColumns(links: readonly Link[]): Column[] {
  return links.flatMap(({ on }) => on.map(({ outer }) => outer));
}

/** The text of a link's own columns; null where one is null, so that nothing is linked. */
export function linkKey(entity: Entity, { on }: Link, row: Row): string[] | null {
  const key: string[] = [];
  for (const { outer } of on) {
    const text = row[stored]?.[row[layout]!.indexOf(outer)];
    const value = text === undefined ? ownText(entity, outer, row) : text;
    if (value === null) return null;
    key.push(value);
  }
  return key;
}

/** A row that a user's own resolver made has only its fields. */
function ownText({ fields }: Entity, column: Column, row: Row): SqlText {
  const field = fields.find((candidate) => candidate.column === column);
  return field ? toText(field, row[field.name]) : null;
}
