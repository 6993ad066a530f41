import type { Settings } from '../../../config/settings.js';
import { SetupError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import {
  isTable,
  readRelationGraph,
  type RelationFacts,
  type RelationGraph,
} from '../introspection/relation-graph.js';
import {
  formatVersion,
  migrations,
  revokeGrantsSql,
  storedFunctions,
  storedSequences,
  storedTables,
} from './format.js';
import { readInstallation } from './installation.js';
import { renewLeaseSql } from './lease.js';
import { createFunctionSql } from './stored-function.js';
import { createTriggersSql, dropTriggersSql } from './table-triggers.js';
import { isListed, isSwitchedOff, wantedTables } from './wanted-tables.js';

export interface CaptureStep {
  readonly description: string;
  /** To run in order, in one transaction. */
  readonly statements: readonly string[];
  readonly locksUserTable: boolean;
}

/** Installs, migrates or repairs Viewtide's schema. Where there is an `obstacle`, there are no steps. */
export async function planSchema(
  database: Queryable,
  settings: Settings,
): Promise<{ readonly steps: CaptureStep[]; readonly obstacle: string | null }> {
  const { obstacle, hasSchema, format, staleFunctions, place } = await readInstallation(database);
  if (obstacle !== null || (format === formatVersion && staleFunctions.length === 0))
    return { steps: [], obstacle };
  const statements = [
    ...(hasSchema ? [] : ['CREATE SCHEMA viewtide']),
    ...migrations.slice(format).flat(),
    ...storedFunctions.filter(({ name }) => staleFunctions.includes(name)).map(createFunctionSql),
    `UPDATE viewtide.state SET format = ${formatVersion}`,
    ...(format === 0 ? [`UPDATE viewtide.state SET home = '${place}/' || tableoid`] : []),
    renewLeaseSql(settings.retentionMs),
    revokeGrantsSql,
  ];
  const description =
    format === 0 ? 'Install the change log in the schema "viewtide"' : 'Update the schema "viewtide"';
  return { steps: [{ description, statements, locksUserTable: false }], obstacle };
}

/**
 * Puts capture on the tables that exist now and should have it, and takes it off those that the
 * config switches off. `needed` holds the oids of further relations, whose tables are captured whatever the config.
 */
export async function planCapture(
  database: Queryable,
  settings: Settings,
  needed: readonly string[] = [],
): Promise<CaptureStep[]> {
  if ((await readInstallation(database)).obstacle !== null) return [];
  const graph = await readRelationGraph(database);
  const wanted = await wantedTables(database, graph, settings, needed);
  const kept = new Set([...wanted].flatMap((table) => graph.membersOf(table)));
  const unwanted = graph.all.filter(
    (table) => isListed(settings, table) && isSwitchedOff(settings, table) && table.owned && !kept.has(table),
  );
  return [...captureSteps(graph, wanted), ...releaseSteps(unwanted)];
}

/** Captures the tables behind these relations, by oid. It sees what the caller's transaction has created. */
export async function planTableCapture(database: Queryable, oids: readonly string[]): Promise<CaptureStep[]> {
  const graph = await readRelationGraph(database);
  const relations = oids.flatMap((oid) => graph.get(oid) ?? []);
  return captureSteps(graph, new Set(relations.flatMap((facts) => graph.sourcesOf(facts).stored)));
}

/** Removes all that the other plans add. The schema itself goes only if nothing else is in it. */
export async function planRemoval(database: Queryable): Promise<CaptureStep[]> {
  const { hasSchema, format, obstacle } = await readInstallation(database);
  if (hasSchema && obstacle !== null) throw new SetupError(`Cannot uninstall: ${obstacle}.`);
  if (format === 0) return [];
  const graph = await readRelationGraph(database);
  const within = (names: readonly string[]): string => names.map((name) => `viewtide.${name}`).join(', ');
  const statements = [
    `DROP FUNCTION IF EXISTS ${within(storedFunctions.map(({ name }) => name))} CASCADE`,
    `DROP TABLE IF EXISTS ${within(storedTables)}`,
    `DROP SEQUENCE IF EXISTS ${within(storedSequences)}`,
    `DO $$ BEGIN DROP SCHEMA viewtide; EXCEPTION WHEN dependent_objects_still_exist THEN NULL; END $$`,
  ];
  return [
    ...releaseSteps(graph.all.filter(({ owned }) => owned)),
    { description: 'Remove the change log and the schema "viewtide"', statements, locksUserTable: true },
  ];
}

/** Triggers can go on a table only if all its members are ordinary tables of this role's. */
export function canCapture(graph: RelationGraph, table: RelationFacts): boolean {
  return graph.membersOf(table).every((member) => isTable(member) && member.owned && !member.fromExtension);
}

function captureSteps(graph: RelationGraph, tables: Iterable<RelationFacts>): CaptureStep[] {
  const planned = new Set<RelationFacts>();
  return [...tables].flatMap((table) => {
    const members = graph.membersOf(table).filter((member) => !planned.has(member));
    if (!canCapture(graph, table) || members.every(({ captured }) => captured)) return [];
    // A partition's copy of the row trigger is mended only through its parent.
    const redone = table.kind === 'p' ? members : members.filter(({ captured }) => !captured);
    for (const member of redone) planned.add(member);
    const statements = [
      ...redone.flatMap(dropTriggersSql),
      ...redone.flatMap(createTriggersSql),
      ...(table.needsRowTrigger ? ['SELECT viewtide.record_members()'] : []),
    ];
    return [
      { description: `Capture changes to ${table.schema}.${table.name}`, statements, locksUserTable: true },
    ];
  });
}

function releaseSteps(tables: readonly RelationFacts[]): CaptureStep[] {
  return tables
    .filter(({ triggers }) => triggers.length > 0)
    .map((table) => ({
      description: `Stop capturing changes to ${table.schema}.${table.name}`,
      statements: dropTriggersSql(table),
      locksUserTable: true,
    }));
}
