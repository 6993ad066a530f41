import type { Access } from '../../access/policy.js';
import type { Column } from '../../catalog/catalog.js';
import type { Entity, Link } from '../../catalog/model.js';
import type { Writer, WrittenRow } from '../../engine/session.js';
import { RequestError } from '../../support/errors.js';
import type { SqlText } from '../../values/text-row.js';
import { badInput } from '../plans/filter.js';
import { unsupported } from '../plans/values.js';
import { assignmentsOf, onConflictOf } from '../plans/writes.js';
import type { Args } from '../schema/define.js';

/** One mutation field's inserts. */
export interface Insertion {
  readonly writer: Writer;
  readonly access: Access;
  /** Rows written so far, at every level. */
  affected: number;
}

export interface NewRow {
  readonly object: Args;
  /** Columns that a nested insert fills from another row. */
  readonly linked: Map<Column, SqlText>;
}

/** The nested inputs that one statement can serve. `index` is the outer row's. */
interface Group {
  readonly onConflict: Args | null;
  readonly inputs: { readonly index: number; readonly objects: readonly Args[] }[];
}

export function hasNested(entity: Entity, objects: readonly Args[]): boolean {
  return entity.links.some((link) => objects.some((object) => nestedInput(object, link)));
}

/** Inserts the rows referred to, then these rows, then those that refer to them: one statement for each link. */
export async function insertRows(
  insertion: Insertion,
  entity: Entity,
  rows: readonly NewRow[],
  conflict: Args | null,
  wanted: readonly Column[],
): Promise<WrittenRow[]> {
  const { writer, access } = insertion;
  const nested = entity.links.flatMap((link) => groupsOf(link, rows).map((group) => ({ link, ...group })));
  const before = nested.filter(({ link }) => link.refers);
  const after = nested.filter(({ link }) => !link.refers);
  const given = rows.map(({ object }) => assignmentsOf(entity, object));
  const linkedColumns = [
    ...rows.flatMap(({ linked }) => [...linked.keys()]),
    ...before.flatMap(({ link }) => link.on.map(({ outer }) => outer)),
  ];
  const rule = access.write(
    entity,
    'insert',
    [...new Set(given.flatMap((row) => [...row.keys()]))],
    [...new Set(linkedColumns)],
  );
  const onConflict = onConflictOf(entity, conflict, access);
  if (rows.length === 0) return [];

  for (const { link, inputs, onConflict } of before) {
    const targets = inputs.map(({ objects }) => ({ object: objects[0]!, linked: new Map() }));
    const written = await insertRows(
      insertion,
      link.target,
      targets,
      onConflict,
      link.on.map(({ inner }) => inner),
    );
    if (written.length < targets.length) throw notWritten(link.target, link, onConflict);
    inputs.forEach(({ index }, at) =>
      link.on.forEach(({ outer, inner }, position) =>
        fill(entity, rows[index]!.linked, outer, reference(link, inner, outer, written[at]!.row[position]!)),
      ),
    );
  }

  const returning = [...wanted, ...new Set(after.flatMap(({ link }) => link.on.map(({ outer }) => outer)))];
  given.forEach((row, index) => {
    for (const [column, text] of rows[index]!.linked) fill(entity, row, column, text);
    for (const [column, text] of rule.set) {
      if (row.has(column) && row.get(column) !== text) {
        throw new RequestError(
          'FORBIDDEN',
          `The insert rule of "${entity.name}" sets a column that the nested insert would fill differently.`,
        );
      }
      row.set(column, text);
    }
  });
  const written = await writer.insert({
    relation: entity.relation,
    rows: given,
    returning,
    onConflict,
    check: rule.check,
    visible: access.rows(entity),
  });
  insertion.affected += written.length;

  for (const { link, inputs, onConflict } of after) {
    if (written.length < rows.length) throw notWritten(entity, link, conflict);
    const children = inputs.flatMap(({ index, objects }) => {
      const key = link.on.map(
        ({ outer, inner }) =>
          [inner, reference(link, outer, inner, written[index]!.row[returning.indexOf(outer)]!)] as const,
      );
      return objects.map((object) => ({ object, linked: new Map(key) }));
    });
    await insertRows(insertion, link.target, children, onConflict, []);
  }
  return written;
}

/** An input with `on_conflict` stands alone, because one statement cannot update the same row twice. */
function groupsOf(link: Link, rows: readonly NewRow[]): Group[] {
  const plain: Group = { onConflict: null, inputs: [] };
  const groups = [plain];
  rows.forEach(({ object }, index) => {
    const nested = nestedInput(object, link);
    const input = { index, objects: nested ? ([nested['data']].flat() as Args[]) : [] };
    if (input.objects.length === 0) return;
    if (nested!['on_conflict']) groups.push({ onConflict: nested!['on_conflict'] as Args, inputs: [input] });
    else plain.inputs.push(input);
  });
  return groups.filter(({ inputs }) => inputs.length > 0);
}

function nestedInput(object: Args, { name }: Link): Args | null {
  return Object.hasOwn(object, name) ? (object[name] as Args | null) : null;
}

function fill(entity: Entity, row: Map<Column, SqlText>, column: Column, text: SqlText): void {
  if (row.has(column) && row.get(column) !== text) {
    const name = entity.fields.find((field) => field.column === column)?.name;
    throw badInput(
      `${name ? `"${name}"` : 'A column'} of "${entity.name}" is filled by a nested insert, and cannot be given another value.`,
    );
  }
  row.set(column, text);
}

/** What the column `to` must hold to refer to a row whose column `from` has this text. */
function reference(link: Link, from: Column, to: Column, text: SqlText): string {
  if (text === null) {
    throw badInput(
      `The nested insert "${link.name}" refers to a row by a column that is null, so it would link nothing. Give that column a value.`,
    );
  }
  // As a cast would, this drops the padding of char(n) and the scale of a whole numeric.
  if (from.type.name === 'bpchar' && to.type.name !== 'bpchar') return text.replace(/(?<! ) +$/, '');
  const isWhole = to.type.kind === 'scalar' && ['int', 'bigint'].includes(to.type.family);
  return isWhole ? text.replace(/\.0+$/, '') : text;
}

function notWritten(entity: Entity, link: Link, conflict: Args | null): RequestError {
  const outcome = `so "${link.name}" has nothing to link to`;
  if (!conflict) {
    return unsupported(
      `A trigger of "${entity.name}" skipped a row or stored it elsewhere, ${outcome}. Insert the rows one table at a time.`,
    );
  }
  return badInput(
    `on_conflict left a row of "${entity.name}" alone, ${outcome}. Name a column in update_columns, and let its where match.`,
  );
}
