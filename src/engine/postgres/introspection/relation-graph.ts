import type { Queryable } from '../../driver.js';
import {
  captureTriggersSql,
  hasVirtualColumnSql,
  isCapturedSql,
  isUserSchemaSql,
  needsRowTriggerSql,
  triggerStampSql,
} from '../capture/catalog-sql.js';
import { groupBy, queryObjects } from './query-objects.js';

/** A row of pg_class, with all that decides how it is exposed and kept live. */
export interface RelationFacts {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  /** Table, partitioned table, view, materialized view, foreign table. */
  readonly kind: 'r' | 'p' | 'v' | 'm' | 'f';
  readonly description: string | null;
  readonly isPartition: boolean;
  readonly parents: readonly string[];
  readonly fromExtension: boolean;
  readonly unlogged: boolean;
  readonly owner: string;
  readonly owned: boolean;
  readonly readable: boolean;
  readonly insertable: boolean;
  readonly deletable: boolean;
  readonly hasRowSecurity: boolean;
  readonly boundByRowSecurity: boolean;
  readonly hasVirtualColumn: boolean;
  readonly captured: boolean;
  readonly needsRowTrigger: boolean;
  readonly triggerStamp: string;
  /** Its own capture triggers, without those that a partition has from its parent. */
  readonly triggers: readonly string[];
  readonly view: {
    readonly stamp: string;
    readonly reads: readonly string[];
    /** Its rows can change with no write: it calls now(), or a function that could read anything. */
    readonly unsteady: boolean;
  } | null;
}

export interface RelationGraph {
  /** Every permanent relation outside PostgreSQL's own schemas, sorted by schema and name. */
  readonly all: readonly RelationFacts[];
  get(oid: string): RelationFacts | undefined;
  /** A table with its partitions and heirs, at every depth. */
  membersOf(table: RelationFacts): RelationFacts[];
  /** What a relation's rows come from, through any views. A partition counts as its topmost parent. */
  sourcesOf(relation: RelationFacts): {
    readonly stored: RelationFacts[];
    readonly views: RelationFacts[];
    readonly unsteady: boolean;
  };
}

// pg_depend leaves out built-in functions and catalogs, so these are read from the stored query tree.
const viewSql = `
  SELECT json_build_object('stamp', w.xmin::text,
    'reads', ARRAY(SELECT DISTINCT m[1] FROM regexp_matches(w.ev_action::text, ':relid ([1-9][0-9]*)', 'g') m ORDER BY 1),
    'unsteady', strpos(w.ev_action::text, '{SQLVALUEFUNCTION') > 0 OR EXISTS (
      SELECT FROM regexp_matches(w.ev_action::text, ':(?:funcid|opfuncid|aggfnoid|winfnoid) ([0-9]+)', 'g') m
      WHERE (SELECT p.provolatile <> 'i' OR p.pronamespace <> 'pg_catalog'::regnamespace AND NOT EXISTS (
          SELECT FROM pg_depend WHERE classid = 'pg_proc'::regclass AND objid = p.oid AND deptype = 'e')
        FROM pg_proc p WHERE p.oid = m[1]::oid)))
  FROM pg_rewrite w WHERE w.ev_class = c.oid AND w.rulename = '_RETURN'`;

const factsSql = `
  SELECT c.oid, n.nspname AS schema, c.relname AS name, c.relkind AS kind,
    (SELECT description FROM pg_description WHERE objoid = c.oid AND classoid = 'pg_class'::regclass AND objsubid = 0) AS description,
    c.relispartition AS "isPartition",
    ARRAY(SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid ORDER BY inhseqno) AS parents,
    EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') AS "fromExtension",
    c.relpersistence = 'u' AS unlogged,
    c.relowner::regrole::text AS owner,
    pg_has_role(c.relowner, 'USAGE') AND has_schema_privilege(n.oid, 'USAGE') AS owned,
    has_any_column_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE') AS readable,
    has_any_column_privilege(c.oid, 'INSERT') AS insertable, has_table_privilege(c.oid, 'DELETE') AS deletable,
    c.relrowsecurity AS "hasRowSecurity", row_security_active(c.oid) AS "boundByRowSecurity",
    ${hasVirtualColumnSql('c.oid')} AS "hasVirtualColumn",
    ${isCapturedSql('c')} AS captured,
    ${needsRowTriggerSql('c')} AS "needsRowTrigger",
    ${triggerStampSql('c.oid')} AS "triggerStamp",
    ARRAY(SELECT g.tgname FROM ${captureTriggersSql('c.oid')} AND g.tgparentid = 0 ORDER BY 1) AS triggers,
    CASE WHEN c.relkind = 'v' THEN (${viewSql}) END AS view
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND ${isUserSchemaSql('n.nspname')}
  ORDER BY n.nspname, c.relname`;

export function isTable({ kind }: RelationFacts): boolean {
  return kind === 'r' || kind === 'p';
}

export async function readRelationGraph(database: Queryable): Promise<RelationGraph> {
  const all = await queryObjects<RelationFacts>(database, factsSql);
  const byOid = new Map(all.map((facts) => [facts.oid, facts]));
  const children = groupBy(
    all.flatMap((child) => child.parents.map((parent) => ({ parent, child }))),
    ({ parent }) => parent,
  );
  const rootOf = (facts: RelationFacts): RelationFacts => {
    const parent = facts.isPartition ? byOid.get(facts.parents[0]!) : undefined;
    return parent ? rootOf(parent) : facts;
  };

  return {
    all,
    get: (oid) => byOid.get(oid),
    membersOf(table) {
      const members = new Set([table]);
      for (const member of members)
        for (const { child } of children.get(member.oid) ?? []) members.add(child);
      return [...members];
    },
    sourcesOf(relation) {
      const reached = new Set([rootOf(relation)]);
      let unsteady = false;
      for (const { view } of reached) {
        unsteady ||= view?.unsteady ?? false;
        for (const oid of view?.reads ?? []) {
          const read = byOid.get(oid);
          if (read) reached.add(rootOf(read));
          else unsteady = true;
        }
      }
      const found = [...reached];
      return { stored: found.filter(({ view }) => !view), views: found.filter(({ view }) => view), unsteady };
    },
  };
}
