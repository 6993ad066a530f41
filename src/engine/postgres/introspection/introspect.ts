import type { Catalog, Column, Relation } from '../../../catalog/catalog.js';
import type { Settings } from '../../../config/settings.js';
import { qualify } from '../../../sql/identifiers.js';
import { DatabaseError, type Driver, type Queryable } from '../../driver.js';
import { readInstallation } from '../capture/installation.js';
import { isListed } from '../capture/wanted-tables.js';
import { type DeclaredView, readDeclaredViews } from '../views/declared.js';
import { readColumns } from './columns.js';
import { describeConstraints, readConstraints } from './constraints.js';
import { readOrderedIndexes } from './indexes.js';
import { describeLiveness, labelOf } from './liveness.js';
import { isTable, readRelationGraph, type RelationFacts } from './relation-graph.js';
import { readVectorIndexes } from './vector-indexes.js';

const attempts = 3;

/** Reads the catalog in one snapshot, with the same few statements whatever its size. */
export async function introspect(driver: Driver, settings: Settings): Promise<Catalog> {
  for (let attempt = 1; ; attempt++) {
    try {
      const timeline = await readTimeline(driver);
      const catalog = await driver.transaction({ mode: 'snapshot', unlimited: true }, (database) =>
        readCatalog(database, settings),
      );
      return { ...catalog, identity: catalog.identity + timeline };
    } catch (error) {
      // Functions that print names look past the snapshot, and fail on what was dropped meanwhile.
      if (!(error instanceof DatabaseError) || attempt === attempts) throw error;
    }
  }
}

/** A failover or a point-in-time restore starts a new timeline, which may reuse transaction ids. */
async function readTimeline(driver: Driver): Promise<string> {
  try {
    const { rows } = await driver.query(
      'SELECT left(pg_walfile_name(pg_current_wal_lsn()), 8) WHERE NOT pg_is_in_recovery()',
    );
    return rows[0]?.[0] ?? '';
  } catch (error) {
    // Some managed databases, such as Amazon Aurora, refuse these functions.
    if (error instanceof DatabaseError) return '';
    throw error;
  }
}

async function readCatalog(database: Queryable, settings: Settings): Promise<Catalog> {
  // So that the database prints every name with its schema.
  await database.query(`SET LOCAL search_path = pg_catalog, pg_temp`);
  const installation = await readInstallation(database);
  const graph = await readRelationGraph(database);
  const listed = graph.all.filter((facts) => isListed(settings, facts));
  const readable = listed.filter((facts) => facts.readable);
  const oids = readable.map(({ oid }) => oid);
  const storedColumns = await readColumns(database, oids);
  const constraints = await readConstraints(database, oids);
  const indexes = await readOrderedIndexes(database, oids);
  const vectorIndexesOf = await readVectorIndexes(database);
  const declaredViews = await readDeclaredViews(database);

  const skipped = listed
    .filter((facts) => !facts.readable)
    .map((facts) => ({
      name: labelOf(facts),
      reason: 'The role may not read it. Grant USAGE on its schema and SELECT on it.',
    }));

  function toRelation(facts: RelationFacts): Relation {
    const { oid, schema, name, description } = facts;
    const columns: Column[] = [];
    for (const { column, readable: mayRead } of storedColumns.get(oid) ?? []) {
      const reason = 'The role may not read it. Grant SELECT on the column.';
      if (mayRead) columns.push(column);
      else skipped.push({ name: `${labelOf(facts)}.${column.name}`, reason });
    }
    const names = new Set(columns.map((column) => column.name));
    const usable = (constraints.get(oid) ?? []).filter((each) => each.columns.every((key) => names.has(key)));
    const relation: Relation = {
      id: qualify(schema, name),
      schema,
      name,
      kind: isTable(facts) ? 'table' : facts.kind === 'm' ? 'materialized view' : 'view',
      description,
      columns,
      ...describeConstraints(usable, graph),
      indexes: indexes.get(oid) ?? [],
      vectorIndexes: vectorIndexesOf(oid).filter(({ column }) => names.has(column)),
      defaultOrder: [],
      writable: {
        insert: isTable(facts) && facts.insertable,
        update: isTable(facts) && columns.some(({ updatable }) => updatable),
        delete: isTable(facts) && facts.deletable,
      },
      ...describeLiveness(facts, graph, installation),
    };
    const declared = declaredViews.get(oid);
    return declared ? asDeclaredView(relation, declared) : relation;
  }

  return { identity: installation.identity, relations: readable.map(toRelation), skipped };
}

function asDeclaredView(table: Relation, { key, order, hidden, status }: DeclaredView): Relation {
  const { kind, detail } = table.liveness;
  return {
    ...table,
    kind: 'materialized view',
    columns: table.columns.filter(({ name }) => !hidden.includes(name)),
    primaryKey: key?.length && !key.some((name) => hidden.includes(name)) ? key : null,
    uniqueConstraints: [],
    defaultOrder: order.flatMap(({ column: name, descending, nullsFirst }) => {
      const column = table.columns.find((each) => each.name === name);
      return column ? [{ column, descending, nullsFirst }] : [];
    }),
    writable: { insert: false, update: false, delete: false },
    liveness: { kind, detail: kind === 'log' ? status : `${status}; ${detail}` },
  };
}
