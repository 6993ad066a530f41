import type { RelationConfig } from '../config/config.js';
import { relationSettings, type Settings } from '../config/settings.js';
import { ConfigError, SetupError } from '../support/errors.js';
import type { Catalog, Column, Relation } from './catalog.js';
import { configPath, createRelationLookup, findColumn } from './lookup.js';
import type { Field, Model, Note } from './model.js';
import { deriveNames, howToRename, type Abilities, type Namespaces } from './naming/derived-names.js';
import { addLinks, type Draft } from './naming/links.js';
import {
  claimAll,
  createNamespace,
  isValidName,
  labelOf,
  literalWords,
  toValidName,
  withSchema,
  type Namespace,
} from './naming/namespace.js';
import { createValueTypes, reservedTypeNames, type ValueTypes } from './naming/value-types.js';

interface Source {
  readonly relation: Relation;
  readonly config: RelationConfig;
  /** Those that are not omitted. */
  readonly columns: readonly Column[];
}

const reservedMembers = ['_and', '_or', '_not', ...literalWords];

/** Decides what is exposed and names all of it. Only a wrong config or an empty database throws. */
export function buildModel(catalog: Catalog, settings: Settings): Model {
  const lookup = createRelationLookup(catalog, settings);
  for (const [name, config] of Object.entries(settings.relations)) {
    if (config !== false || !lookup.wasSkipped(name)) lookup.find(name, `relations.${name}`);
  }
  const notes = catalog.skipped.map(({ name, reason }): Note => ({
    kind: 'skipped',
    subject: name,
    message: reason,
  }));
  const exposed: Source[] = [];
  const hidden: Source[] = [];
  for (const relation of catalog.relations) {
    const config = relationSettings(settings, relation);
    const source = readSource(relation, config || {});
    if (config && source.columns.length > 0) exposed.push(source);
    else {
      hidden.push(source);
      const message = config ? 'It has no column to expose.' : 'The config hides it.';
      notes.push({ kind: 'skipped', subject: labelOf(relation), message });
    }
  }
  if (exposed.length === 0) throw nothingToServe(settings, notes);

  const drafts = draftEntities(exposed, settings, notes, true);
  // Hidden relations are named apart, so that they take no name from those that are exposed.
  addLinks([...drafts.all, ...draftEntities(hidden, settings, [], false).all], lookup, notes);
  if (!settings.jwt) notes.push(...exposed.flatMap(idleRuleNotes));
  return { entities: drafts.all.map(({ entity }) => entity), valueTypes: drafts.valueTypes.all(), notes };
}

function readSource(relation: Relation, config: RelationConfig): Source {
  const path = configPath(relation);
  const assertValid = (name: string, place: string): void => {
    if (!isValidName(name))
      throw new ConfigError(`${place}: "${name}" is not a GraphQL name. Try "${toValidName(name)}".`);
  };
  if (config.name !== undefined) assertValid(config.name, `${path}.name`);
  for (const [column, name] of Object.entries(config.columnNames ?? {})) {
    findColumn(relation, column, `${path}.columnNames`);
    assertValid(name, `${path}.columnNames`);
  }
  const omitted = new Set(config.omit?.map((name) => findColumn(relation, name, `${path}.omit`)));
  return { relation, config, columns: relation.columns.filter((column) => !omitted.has(column)) };
}

/** Relations choose their names first, then the types of columns, then all that is derived. */
function draftEntities(
  sources: readonly Source[],
  settings: Settings,
  notes: Note[],
  exposed: boolean,
): { all: Draft[]; valueTypes: ValueTypes } {
  const namespaces: Namespaces = {
    types: createNamespace(reservedTypeNames),
    reads: createNamespace(),
    writes: createNamespace(),
  };
  const wanted = ({ relation, config }: Source): string => config.name ?? withSchema(relation);
  const rank = ({ relation, config }: Source): number =>
    config.name !== undefined ? 0 : relation.schema === 'public' ? 1 : 2;
  const names = claimAll(namespaces.reads, sources, wanted, rank);
  const rowTypes = claimAll(namespaces.types, names, (name) => name);
  const valueTypes = createValueTypes(namespaces.types, notes);

  const named = sources.map((source, index) => {
    const [name, rowType, subject] = [names[index]!, rowTypes[index]!, labelOf(source.relation)];
    const renamed = (what: string): number =>
      notes.push({ kind: 'renamed', subject, message: `${what} ${howToRename(subject)}` });
    if (name !== wanted(source))
      renamed(`It is exposed as "${name}", because "${wanted(source)}" is taken or not a GraphQL name.`);
    if (rowType !== name) renamed(`Its type is "${rowType}", because "${name}" is reserved.`);
    const members = createNamespace(reservedMembers);
    return {
      source,
      index,
      name,
      rowType,
      subject,
      members,
      fields: nameFields(source, members, valueTypes, notes),
    };
  });

  const all: Draft[] = [];
  // Longest first: `insert_a_one` belongs to the table `a_one`, not to `a`.
  for (const item of named.toSorted((a, b) => b.name.length - a.name.length)) {
    const { source, name, members, fields } = item;
    const { relation, config } = source;
    const key = keyOf(source, settings);
    const keyFields = fieldsOf(key, fields);
    if (key && !keyFields) {
      const message = 'A column of its key is omitted, so it has no _by_pk or _connection fields.';
      notes.push({ kind: 'skipped', subject: item.subject, message });
    }
    const can = abilitiesOf(source, keyFields !== null, settings);
    const constraintNames = claimAll(
      createNamespace(literalWords),
      relation.uniqueConstraints,
      (unique) => unique.name,
    );
    const entity: Draft['entity'] = {
      relation,
      config,
      name,
      fields,
      fieldByName: new Map(fields.map((field) => [field.name, field])),
      key,
      keyFields,
      links: [],
      hiddenLinks: [],
      constraints: relation.uniqueConstraints.map((constraint, index) => ({
        name: constraintNames[index]!,
        constraint,
      })),
      live: can.live,
      ...deriveNames(item, can, namespaces, notes),
    };
    all[item.index] = { entity, exposed, members };
  }
  return { all, valueTypes };
}

function nameFields(
  { relation, config, columns }: Source,
  members: Namespace,
  valueTypes: ValueTypes,
  notes: Note[],
): Field[] {
  const chosen = new Map(Object.entries(config.columnNames ?? {}));
  const wanted = (column: Column): string => chosen.get(column.name) ?? column.name;
  const names = claimAll(members, columns, wanted, (column) => (chosen.has(column.name) ? 0 : 1));
  return columns.map((column, index) => {
    const name = names[index]!;
    if (name !== wanted(column)) {
      const cure = `To rename, set "columnNames" in relations[${JSON.stringify(labelOf(relation))}].`;
      notes.push({
        kind: 'renamed',
        subject: `${labelOf(relation)}.${column.name}`,
        message: `It is exposed as "${name}". ${cure}`,
      });
    }
    return { name, column, type: valueTypes.of(column.type) };
  });
}

function keyOf({ relation, config }: Source, settings: Settings): Column[] | null {
  const path = `${configPath(relation)}.key`;
  if (config.key?.length) {
    const columns = config.key.map((name) => findColumn(relation, name, path));
    const unordered = columns.find(({ type }) => type.comparison !== 'order');
    if (unordered)
      throw new ConfigError(
        `${path}: "${unordered.name}" cannot be part of a key, because ${unordered.type.name} has no order.`,
      );
    return columns;
  }
  const names = relation.primaryKey ?? declaredIn(settings.views, relation, settings)?.key ?? [];
  const columns = names.map((name) => relation.columns.find((column) => column.name === name));
  return columns.length > 0 && columns.every((column) => column !== undefined) ? columns : null;
}

function fieldsOf(key: readonly Column[] | null, fields: readonly Field[]): Field[] | null {
  const found = key?.map((column) => fields.find((field) => field.column === column));
  return found?.every((field) => field !== undefined) ? found : null;
}

function abilitiesOf({ relation, config, columns }: Source, keyed: boolean, settings: Settings): Abilities {
  const isTable = relation.kind === 'table';
  const changeable = isTable && !declaredIn(settings.tables, relation, settings)?.appendOnly;
  return {
    keyed,
    vectors: columns.some(({ type }) => type.kind === 'vector'),
    live: config.live !== false,
    insert: isTable && relation.writable.insert,
    update: changeable && relation.writable.update && columns.some((column) => column.updatable),
    delete: changeable && relation.writable.delete,
  };
}

function declaredIn<T>(
  declared: Readonly<Record<string, T>>,
  { schema, name }: Relation,
  settings: Settings,
): T | undefined {
  return schema === settings.schemas[0] && Object.hasOwn(declared, name) ? declared[name] : undefined;
}

function idleRuleNotes({ relation, config }: Source): Note[] {
  if (config.access === undefined && config.filterBy === undefined) return [];
  const message = 'Its access rules are not in force: without "jwt" in the config, everything is open.';
  return [{ kind: 'warning', subject: labelOf(relation), message }];
}

function nothingToServe(settings: Settings, notes: readonly Note[]): SetupError {
  const declared = Object.keys({ ...settings.tables, ...settings.views, ...settings.sources }).length > 0;
  const cure = declared
    ? 'Run `viewtide push` to create those in the config.'
    : 'Create a table, declare one under "tables" in the config (`viewtide init` writes one), or choose another schema with --schema.';
  const skipped = notes.slice(0, 5).map(({ subject, message }) => `\n  Skipped ${subject}: ${message}`);
  return new SetupError(
    `There are no tables or views to serve in ${settings.schemas.join(', ')}. ${cure}${skipped.join('')}`,
  );
}
