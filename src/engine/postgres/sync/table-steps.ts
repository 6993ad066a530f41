import { isDeepStrictEqual } from 'node:util';
import type { Settings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import type { Queryable } from '../../driver.js';
import type { DeclaredTable, TablePlan } from './declared.js';
import { configuredIndexes } from './indexes.js';
import type { Inventory, StoredRelation } from './inventory.js';
import { step, type Step } from './step.js';

export async function planTables(
  db: Queryable,
  settings: Settings,
  inventory: Inventory,
): Promise<TablePlan> {
  const declared = declaredTables(settings, inventory);
  const differing = declared.filter((table) => !isInPlace(table));
  const changes =
    differing.length === 0
      ? { steps: [], skipped: [], reshaped: [], usesVectors: false }
      : await (await import('./table-changes.js')).planTableChanges(db, differing);
  const unwanted = inventory.relations.filter(
    (relation) => relation.definition && !declared.some(({ stored }) => stored === relation),
  );
  return {
    ...changes,
    steps: [...changes.steps, ...(unwanted.length > 0 ? [dropTables(unwanted)] : [])],
    reshaped: [...changes.reshaped, ...unwanted.map((table) => qualify(table.schema, table.name))],
  };
}

/** Are the tables that `push` made, as it noted them, those of this config? */
export function hasTablesOf(settings: Settings, inventory: Inventory): boolean {
  const declared = declaredTables(settings, inventory);
  const isAsNoted = ({ stored, definition }: DeclaredTable): boolean =>
    stored !== undefined && (stored.definition === null || isDeepStrictEqual(stored.definition, definition));
  return (
    declared.every(isAsNoted) &&
    inventory.relations.every(
      (relation) => !relation.definition || declared.some(({ stored }) => stored === relation),
    )
  );
}

function declaredTables(settings: Settings, inventory: Inventory): DeclaredTable[] {
  const [schema] = settings.schemas;
  return Object.entries(settings.tables).map(([name, config]): DeclaredTable => {
    const indexes = configuredIndexes({ schema, name }, config.indexes);
    const definition = {
      columns: Object.entries(config.columns),
      primaryKey: [...(config.primaryKey ?? [])],
      indexes: indexes.map((index) => index.name),
    };
    // A declared view of this name is dropped first.
    const stored = inventory.relations.find(
      (each) =>
        each.schema === schema &&
        each.name === name &&
        !inventory.views.some((view) => view.relation === each),
    );
    return { schema, name, config, indexes, definition, stored };
  });
}

function isInPlace({ stored, definition }: DeclaredTable): boolean {
  return (
    stored !== undefined &&
    isDeepStrictEqual(stored.definition, definition) &&
    definition.columns.every(([name]) => stored.columns.has(name)) &&
    definition.indexes.every((name) => stored.indexes.includes(name))
  );
}

/** In one statement, since they may refer to each other. */
function dropTables(tables: readonly StoredRelation[]): Step {
  const labels = tables.map(({ schema, name }) => `${schema}.${name}`).join(', ');
  const run: Step['run'] = async (ddl) => {
    await ddl.run(`DROP TABLE ${tables.map(({ schema, name }) => qualify(schema, name)).join(', ')}`);
    for (const { oid } of tables)
      await ddl.query('DELETE FROM viewtide.declared_tables WHERE relation = $1::oid', [oid]);
  };
  return step(`Drop ${tables.length === 1 ? 'table' : 'tables'} ${labels}`, run, true);
}
