import { createPolicy } from '../access/policy.js';
import { buildModel } from '../catalog/build-model.js';
import type { Catalog, Relation } from '../catalog/catalog.js';
import { createRelationLookup } from '../catalog/lookup.js';
import type { Settings } from '../config/settings.js';

/** The tables and views that `push` creates, all in the first schema. */
export function declaredNames({ tables, views, sources }: Settings): string[] {
  const copies = Object.entries(sources).flatMap(([source, { tables }]) =>
    tables.map((table) => `${source}_${table}`),
  );
  return [...Object.keys(tables), ...Object.keys(views), ...copies];
}

/** Throws where the config does not fit a database that has all that it declares. */
export function checkConfig(catalog: Catalog, settings: Settings): void {
  createPolicy(buildModel(catalog, settings), settings);
}

/** Throws for the mistakes that show before a push, so that they leave the database as it was. */
export function checkBeforePush(catalog: Catalog, settings: Settings): void {
  const declared = declaredNames(settings).map((name) => ({ schema: settings.schemas[0], name }));
  if (declared.length === 0) return checkConfig(catalog, settings);
  // Columns are yet to change, so only names are checked, and a lookup needs no more than those.
  const relations = [...catalog.relations, ...(declared as Relation[])];
  const lookup = createRelationLookup({ ...catalog, relations }, settings);
  for (const name of Object.keys(settings.relations)) {
    if (!lookup.wasSkipped(name)) lookup.find(name, `relations.${name}`);
  }
}
