import { isConstant } from '../../../../plan/filter.js';
import type { NearestPlan } from '../../../../plan/read.js';
import { distanceSql } from '../../../../sql/distance.js';
import type { Draft } from '../../../../sql/draft.js';
import { integerLiteral } from '../../../../sql/draft.js';
import { whereClause } from '../../../../sql/filter.js';
import { columnList } from '../../../../sql/operands.js';
import { TEXT } from '../../../../sql/types.js';
import type { StoredIndex } from './indexes.js';
import type { SearchSetting } from './settings.js';

export interface IndexedSearch {
  readonly plan: NearestPlan;
  /** The cast that the index is on, if any. Distances are reported without it. */
  readonly cast: string | null;
  readonly indexes: readonly StoredIndex[];
  readonly settings: readonly SearchSetting[];
}

const MAX_SPARE_ROWS = 50;
const PLANNING_FACTOR = 4;

/** What the last row reports if one of the indexes no longer exists. */
export const INDEX_GONE = -1;

/**
 * A whole search in one round trip. pgvector reads its settings when the scan starts, so the statement
 * sets them, searches, and puts them back. The scan counters before and after tell which index ran.
 *
 * Each row is the columns, the distance and a null. The last has only its last value: the place in
 * `indexes` of the one that ran, `INDEX_GONE`, or null.
 */
export function indexedSearchSql(draft: Draft, { plan, cast, indexes, settings }: IndexedSearch): string {
  // Whether the index beats a scan, or may be used at all, depends on the filter's values.
  if (!isConstant(plan.where, true)) draft.recurring = false;
  const scans = ({ oid }: StoredIndex): string => `pg_stat_get_xact_numscans(${integerLiteral(oid)}::oid)`;
  const prior = [
    ...indexes.map((index, place) => `${scans(index)} AS scans${place}`),
    ...settings.map(({ name }, place) => `current_setting('${name}', true) AS setting${place}`),
  ];
  const applied = settings.map(({ value, atLeast }, place) => {
    const wanted = draft.parameter(value, TEXT);
    return atLeast ? `greatest(${wanted}::float8, setting${place}::float8)::text` : wanted;
  });
  const restored = settings.map((_, place) => `setting${place}`);

  const alias = draft.alias();
  const vector = draft.parameter(plan.vector, plan.column.type);
  const outputs = [...columnList(alias, plan.columns), distanceSql(alias, plan, vector, null), 'NULL::int4'];
  // It reads no row, so it is evaluated once, before the scan.
  const apply = `(SELECT ${assign(settings, applied)} FROM prior)`;
  const { fetchedRows, plannedRows } = limitsOf(plan);
  const search =
    `SELECT ${outputs.join(', ')} FROM ${plan.relation.id} AS ${alias}${whereClause(draft, alias, plan.where, apply)}` +
    ` ORDER BY ${distanceSql(alias, plan, vector, cast)} LIMIT ${integerLiteral(plannedRows)}`;

  const outcomes = [
    ...indexes.map((index, place) => `WHEN ${scans(index)} > scans${place} THEN ${place}`),
    ...indexes.map(({ oid }) => `WHEN pg_relation_filenode(${oid}::oid) IS NULL THEN ${INDEX_GONE}`),
  ];
  const report = `SELECT ${'NULL, '.repeat(plan.columns.length + 1)}CASE ${outcomes.join(' ')} END FROM prior`;
  return (
    `WITH prior AS MATERIALIZED (SELECT ${prior.join(', ')}), found AS MATERIALIZED (${search})` +
    ` (SELECT * FROM found LIMIT ${integerLiteral(fetchedRows)})` +
    ` UNION ALL ${report} WHERE ${assign(settings, restored)}`
  );
}

/** Always true. It skips the settings that this version of pgvector lacks. */
function assign(settings: readonly SearchSetting[], values: readonly string[]): string {
  const calls = settings.map(
    ({ name }, place) =>
      `CASE WHEN setting${place} IS NOT NULL THEN set_config('${name}', ${values[place]}, true) END`,
  );
  return calls.length === 0 ? 'TRUE' : `num_nulls(${calls.join(', ')}) >= 0`;
}

/**
 * Under a filter the scan goes on in rounds, and a later round may find nearer rows, so spare ones are
 * fetched. The planner underrates the cost of those rounds. Planning for more rows than are ever read
 * makes it choose an exact scan where few rows match.
 */
function limitsOf({ where, limit, index }: NearestPlan): { fetchedRows: number; plannedRows: number } {
  if (isConstant(where, true)) return { fetchedRows: limit, plannedRows: limit };
  const fetchedRows = limit + Math.min(limit, MAX_SPARE_ROWS);
  return { fetchedRows, plannedRows: index === 'AUTO' ? fetchedRows * PLANNING_FACTOR : fetchedRows };
}
