import type { Settings } from '../config/settings.js';
import { ConfigError } from '../support/errors.js';
import { didYouMean } from '../support/suggest.js';
import type { Catalog, Column, Relation } from './catalog.js';
import { labelOf } from './naming/namespace.js';

/** Finds the relations that config names, as `name` or `schema.name`. */
export interface RelationLookup {
  /** `path` is the place in the config, for the error. */
  find(name: string, path: string): Relation;
  wasSkipped(name: string): boolean;
}

export function createRelationLookup(catalog: Catalog, settings: Settings): RelationLookup {
  const byName = new Map<string, Relation>();
  for (const schema of ['public', settings.schemas[0]]) {
    for (const relation of catalog.relations)
      if (relation.schema === schema) byName.set(relation.name, relation);
  }
  for (const relation of catalog.relations) byName.set(`${relation.schema}.${relation.name}`, relation);

  function skippedAs(name: string): Catalog['skipped'][number] | undefined {
    const spellings = [
      name,
      `public.${name}`,
      `${settings.schemas[0]}.${name}`,
      name.replace(/^public\./, ''),
    ];
    return catalog.skipped.find((skipped) => spellings.includes(skipped.name.replaceAll('"', '')));
  }

  function isDeclared(name: string): boolean {
    const prefix = `${settings.schemas[0]}.`;
    const bare = name.startsWith(prefix) ? name.slice(prefix.length) : name;
    return (
      Object.hasOwn(settings.tables, bare) ||
      Object.hasOwn(settings.views, bare) ||
      Object.entries(settings.sources).some(([source, { tables }]) =>
        tables.some((table) => `${source}_${table}` === bare),
      )
    );
  }

  return {
    wasSkipped: (name) => !byName.has(name) && skippedAs(name) !== undefined,
    find(name, path) {
      const relation = byName.get(name);
      if (relation) return relation;
      const skipped = skippedAs(name);
      if (skipped) throw new ConfigError(`${path}: "${name}" cannot be served: ${skipped.reason}`);
      if (isDeclared(name)) {
        throw new ConfigError(
          `${path}: "${name}" is declared but not yet in the database. Run \`viewtide push\`.`,
        );
      }
      const suggestion = didYouMean(name, catalog.relations.map(labelOf));
      throw new ConfigError(
        `${path}: there is no table or view "${name}" in ${settings.schemas.join(', ')}.${suggestion}`,
      );
    },
  };
}

export function findColumn(relation: Relation, name: string, path: string): Column {
  const column = relation.columns.find((candidate) => candidate.name === name);
  if (column) return column;
  const suggestion = didYouMean(
    name,
    relation.columns.map((candidate) => candidate.name),
  );
  throw new ConfigError(`${path}: "${labelOf(relation)}" has no column "${name}".${suggestion}`);
}

/** The place of a relation's entry in the config. */
export function configPath(relation: Relation): string {
  return `relations.${labelOf(relation)}`;
}
