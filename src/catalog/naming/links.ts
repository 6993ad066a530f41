import { ConfigError } from '../../support/errors.js';
import type { Column, ForeignKey } from '../catalog.js';
import { configPath, findColumn, type RelationLookup } from '../lookup.js';
import type { Entity, Link, Note } from '../model.js';
import { isValidName, labelOf, toValidName, type Namespace } from './namespace.js';

/** An entity whose links are still being added. */
export interface Draft {
  readonly entity: Entity & { readonly links: Link[]; readonly hiddenLinks: Link[] };
  readonly exposed: boolean;
  /** Already holds the names of the columns. */
  readonly members: Namespace;
}

interface Candidate extends Pick<Link, 'on' | 'many' | 'refers'> {
  readonly from: Draft;
  readonly to: Draft;
  /** The first that is free is taken. */
  readonly names: readonly string[];
}

/** Config links choose their names first, then the object sides of foreign keys, then the list sides. */
export function addLinks(drafts: readonly Draft[], lookup: RelationLookup, notes: Note[]): void {
  const byId = new Map(drafts.map((draft) => [draft.entity.relation.id, draft]));
  const declared = drafts.flatMap((draft) => declaredLinks(draft, byId, lookup));
  const declaredShapes = new Set(declared.map(shapeOf));
  const derived = drafts.flatMap((draft) => foreignKeyLinks(draft, byId));
  const turn = ({ to, many }: Candidate): number => (to.exposed ? 0 : 2) + (many ? 1 : 0);
  derived.sort((a, b) => turn(a) - turn(b));

  const named: [Candidate, string][] = [];
  for (const candidate of [...declared, ...derived]) {
    const { from, names } = candidate;
    // Declaring a foreign key's link is the way to rename one that clashes.
    if (
      !from.members.isFree(names[0]!) &&
      !declared.includes(candidate) &&
      declaredShapes.has(shapeOf(candidate))
    )
      continue;
    const name = from.members.claim(names.find(from.members.isFree) ?? names.at(-1)!);
    if (name !== names[0]) noteRenamed(candidate, names[0]!, name, notes);
    named.push([candidate, name]);
  }
  for (const [candidate, name] of named) {
    const { from, to, on, many, refers } = candidate;
    const wanted = `${name}_aggregate`;
    const aggregateName = many ? from.members.claim(wanted) : null;
    if (many && aggregateName !== wanted) noteRenamed(candidate, wanted, aggregateName!, notes);
    const unique = isUnique(
      to.entity,
      on.map(({ inner }) => inner),
    );
    const link = { name, aggregateName, target: to.entity, on, many, unique, refers };
    (to.exposed ? from.entity.links : from.entity.hiddenLinks).push(link);
  }
}

function declaredLinks(from: Draft, byId: ReadonlyMap<string, Draft>, lookup: RelationLookup): Candidate[] {
  const { relation, config } = from.entity;
  return Object.entries(config.links ?? {}).map(([name, link]) => {
    const path = `${configPath(relation)}.links.${name}`;
    if (!isValidName(name)) throw new ConfigError(`${path}: not a GraphQL name. Try "${toValidName(name)}".`);
    const to = byId.get(lookup.find(link.to, `${path}.to`).id)!;
    const on = Object.entries(link.on).map(([outer, inner]) => ({
      outer: findColumn(relation, outer, `${path}.on`),
      inner: findColumn(to.entity.relation, inner, `${path}.on`),
    }));
    if (on.length === 0) throw new ConfigError(`${path}.on: name at least one pair of columns.`);
    const many = link.many ?? false;
    const isReferredTo =
      isUnique(
        from.entity,
        on.map(({ outer }) => outer),
      ) &&
      !isUnique(
        to.entity,
        on.map(({ inner }) => inner),
      );
    return { from, to, on, many, refers: !many && !isReferredTo, names: [name] };
  });
}

function foreignKeyLinks(from: Draft, byId: ReadonlyMap<string, Draft>): Candidate[] {
  const { relation, fields, name } = from.entity;
  const shape = (key: ForeignKey): string => JSON.stringify([key.target, key.columns, key.targetColumns]);
  const keys = [...new Map(relation.foreignKeys.map((key) => [shape(key), key])).values()];
  return keys.flatMap((key): Candidate[] => {
    const to = byId.get(key.target);
    const pairs = key.columns.map((outer, index) => ({
      outer: relation.columns.find((column) => column.name === outer),
      inner: to?.entity.relation.columns.find((column) => column.name === key.targetColumns[index]),
    }));
    if (!to || pairs.some(({ outer, inner }) => !outer || !inner)) return [];
    const on = pairs as Link['on'];
    const columns = on.map(({ outer }) => fields.find((field) => field.column === outer)?.name ?? outer.name);
    const by = `_by_${columns.join('_')}`;
    const stem = columns.length === 1 ? /^(.+)_id$/.exec(columns[0]!)?.[1] : undefined;
    const objectNames = [...(stem === undefined ? [] : [stem]), to.entity.name + by].map(toValidName);
    const ambiguous = to === from || keys.some((other) => other !== key && other.target === key.target);
    const listNames = [...(ambiguous ? [] : [name]), name + by, `${name}${by}_list`].map(toValidName);
    const back = on.map(({ outer, inner }) => ({ outer: inner, inner: outer }));
    return [
      { from, to, on, many: false, refers: true, names: objectNames },
      { from: to, to: from, on: back, many: true, refers: false, names: listNames },
    ];
  });
}

function isUnique({ key, relation }: Entity, columns: readonly Column[]): boolean {
  const has = (name: string): boolean => columns.some((column) => column.name === name);
  return (
    key?.every(({ name }) => has(name)) ||
    relation.uniqueConstraints.some((unique) => unique.columns.every(has))
  );
}

function shapeOf({ from, to, on, many }: Candidate): string {
  const pairs = on.map(({ outer, inner }) => JSON.stringify([outer.name, inner.name])).sort();
  return JSON.stringify([from.entity.relation.id, to.entity.relation.id, pairs, many]);
}

function noteRenamed({ from, to }: Candidate, wanted: string, name: string, notes: Note[]): void {
  if (!from.exposed || !to.exposed) return;
  const subject = labelOf(from.entity.relation);
  const cure = `To rename, declare it under "links" in relations[${JSON.stringify(subject)}].`;
  notes.push({
    kind: 'renamed',
    subject,
    message: `The link "${wanted}" is exposed as "${name}", because the name is taken. ${cure}`,
  });
}
