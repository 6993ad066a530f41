import type { Settings } from '../../../../config/settings.js';
import { ConfigError } from '../../../../support/errors.js';
import { inDependencyOrder } from '../../../postgres/sync/dependency-order.js';
import type { StoredObject } from '../../introspection/inventory.js';
import type { Skipped } from '../step.js';
import { wantedIndex } from './indexes.js';
import { wantedSource } from './sources.js';
import { wantedTable } from './tables.js';
import { wantedView } from './views.js';
import type { Wanted } from './wanted.js';

/** All that the config declares, each after what it reads. `find` gives what has a name now. */
export function readDeclared(
  settings: Settings,
  find: (name: string) => StoredObject | undefined,
): { wanted: Wanted[]; skipped: Skipped[] } {
  const [schema] = settings.schemas;
  const [tables, views] = [Object.entries(settings.tables), Object.entries(settings.views)];
  const indexes = [
    ...tables.flatMap(([name, table]) =>
      (table.indexes ?? []).map((index) => wantedIndex(schema, name, table.appendOnly ?? false, index)),
    ),
    ...views.flatMap(([name, view]) =>
      view.indexes.map((index) => wantedIndex(schema, name, find(name)?.isAppendOnly, index)),
    ),
  ];
  const relations = [
    ...Object.entries(settings.sources).flatMap(([name, source]) => wantedSource(schema, name, source)),
    ...tables.map(([name, table]) => wantedTable(schema, name, table)),
    ...views.map(([name, view]) => wantedView(schema, name, view.query)),
  ];
  const twice = relations.find(
    ({ name }, index) => relations.findIndex((other) => other.name === name) < index,
  );
  if (twice) {
    throw new ConfigError(
      `The name "${twice.name}" stands for two things among sources, their tables, tables and views. Rename one.`,
    );
  }
  const ordered = inDependencyOrder(
    relations,
    ({ needs }, other) => needs.includes(other.name),
    (cycle) => `The views read each other in a circle: ${cycle}. Take one of those references out.`,
  );
  const possible = new Map(indexes.filter((index) => 'sql' in index).map((index) => [index.name, index]));
  return {
    wanted: [...ordered, ...possible.values()],
    skipped: indexes.filter((index) => 'reason' in index),
  };
}
