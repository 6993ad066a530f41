import { isDeepStrictEqual } from 'node:util';
import type { TableConfig } from '../../../config/config.js';
import type { Settings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import type { Queryable } from '../../driver.js';
import { configuredIndexes, type Index } from './indexes.js';
import type { Inventory, StoredRelation, TableDefinition } from './inventory.js';
import { type Skipped, step, type Step } from './step.js';

export interface DeclaredTable {
  readonly schema: string;
  readonly name: string;
  readonly config: TableConfig;
  readonly indexes: readonly Index[];
  readonly definition: TableDefinition;
  readonly stored: StoredRelation | undefined;
}

export interface TablePlan {
  readonly steps: readonly Step[];
  readonly skipped: readonly Skipped[];
  /** The tables whose columns or keys the steps change, as SQL. */
  readonly reshaped: readonly string[];
  readonly usesVectors: boolean;
}

export async function planTables(
  db: Queryable,
  settings: Settings,
  inventory: Inventory,
): Promise<TablePlan> {
  const [schema] = settings.schemas;
  const declared = Object.entries(settings.tables).map(([name, config]): DeclaredTable => {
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
