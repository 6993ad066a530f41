import type { VectorIndex } from '../../../catalog/catalog.js';
import type { VectorType } from '../../../catalog/sql-type.js';
import { columnsOf, isConstant } from '../../../plan/filter.js';
import type { NearestPlan } from '../../../plan/read.js';
import { distanceSql, exactNearestSql } from '../../../sql/distance.js';
import { integerLiteral, type Compose, type Draft } from '../../../sql/draft.js';
import { whereClause } from '../../../sql/filter.js';
import { columnList } from '../../../sql/operands.js';
import { RequestError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { whyNoIndex } from '../../postgres/session/nearest/indexes.js';
import type { Neighbours } from '../../session.js';
import { command } from '../sessions.js';
import { runOn } from './run.js';

const DEFAULT_EF_SEARCH = 40;
/** How many candidates a filter is tried on, for each row wanted, before an exact scan. */
const OVERSAMPLING = [4, 64];
const MAX_CANDIDATES = 10_000;
/** What an index gives as the cosine distance of a zero vector, which has none. */
const NO_COSINE = 1.1;

/** `transaction` is a snapshot, so the index and the scan that may follow see the same rows. */
export async function nearest(transaction: Queryable, plan: NearestPlan): Promise<Neighbours> {
  const search = async (compose: Compose): Promise<Neighbours['rows']> =>
    (await runOn(transaction)(compose)).map((row) => ({
      row: row.slice(0, -1),
      distance: Number(row.at(-1)),
    }));
  const exactly = (): Promise<Neighbours['rows']> => search((draft) => exactNearestSql(draft, plan));

  const index =
    plan.index === 'EXACT' || plan.limit === 0 ? undefined : await servingIndex(transaction, plan);
  if (!index) {
    if (plan.index === 'REQUIRE' && plan.limit > 0) throw unavailable(whyNoIndex(plan));
    return { index: null, rows: await exactly() };
  }

  let near: Neighbours['rows'] = [];
  for (const candidates of candidateCounts(plan)) {
    // The setting also caps the rows that an HNSW index returns. The two statements travel together.
    const efSearch = Math.max(plan.efSearch ?? DEFAULT_EF_SEARCH, candidates);
    const [, found] = await Promise.all([
      command(transaction, `SET batch_hnsw_ef_search = ${integerLiteral(efSearch)}`),
      search((draft) => indexedSql(draft, plan, candidates)),
    ]);
    const sound = found.filter(({ distance }) => isSound(plan, distance));
    near = sound.filter(({ distance }) => distance <= (plan.maxDistance ?? Infinity));
    const hasPassed = near.length < sound.length;
    if (near.length === plan.limit || (hasPassed && plan.index === 'REQUIRE'))
      return { index: index.name, rows: near };
    // The index may have missed rows within the greatest distance, which only a scan can tell.
    if (hasPassed) break;
  }

  const rows = await exactly();
  if (rows.length <= near.length) return { index: index.name, rows };
  if (plan.index === 'AUTO') return { index: null, rows };
  throw unavailable(
    `The index "${index.name}" reached only ${near.length} of the ${rows.length} nearest rows. Widen the filter`,
  );
}

function candidateCounts({ where, limit }: NearestPlan): number[] {
  if (isConstant(where, true)) return [limit];
  return [
    ...new Set(OVERSAMPLING.map((factor) => Math.max(limit, Math.min(limit * factor, MAX_CANDIDATES)))),
  ];
}

/** A true distance that happens to equal the marker only costs an exact scan. */
function isSound({ metric }: NearestPlan, distance: number): boolean {
  return Number.isFinite(distance) && !(metric === 'COSINE' && Math.abs(distance - NO_COSINE) < 1e-6);
}

/** The one shape that the optimizer serves from an index: a bare distance as the only sort key, and no filter. */
function topSql(
  plan: NearestPlan,
  alias: string,
  outputs: readonly string[],
  vector: string,
  count: number,
): string {
  const distance = `${distanceSql(alias, plan, vector, null)} AS ${distanceName(plan)}`;
  return (
    `SELECT ${[...outputs, distance].join(', ')} FROM ${plan.relation.id} AS ${alias}` +
    ` ORDER BY ${distanceName(plan)} LIMIT ${integerLiteral(count)}`
  );
}

function distanceName({ relation }: NearestPlan): string {
  let name = 'distance';
  while (relation.columns.some((column) => column.name === name)) name += '_';
  return name;
}

/** The filter stands outside the search, so it may leave fewer rows than were asked for. */
function indexedSql(draft: Draft, plan: NearestPlan, candidates: number): string {
  const alias = draft.alias();
  const read = columnList(alias, [...new Set([...plan.columns, ...columnsOf(plan.where)])]);
  const top = topSql(plan, alias, read, draft.parameter(plan.vector, plan.column.type), candidates);
  return (
    `SELECT ${[...columnList(alias, plan.columns), distanceName(plan)].join(', ')} FROM (${top}) AS ${alias}` +
    `${whereClause(draft, alias, plan.where)} ORDER BY ${distanceName(plan)} LIMIT ${integerLiteral(plan.limit)}`
  );
}

const confirmed = new WeakSet<VectorIndex>();

/** The optimizer falls back to a scan without a word, so its plan is asked for once. */
async function servingIndex(transaction: Queryable, plan: NearestPlan): Promise<VectorIndex | undefined> {
  const fitting = plan.relation.vectorIndexes.filter(
    ({ column, metric }) => column === plan.column.name && metric === plan.metric,
  );
  const known = fitting.find((index) => confirmed.has(index));
  if (known || fitting.length === 0) return known;
  // EXPLAIN binds no parameter.
  const { dimensions, sql } = plan.column.type as VectorType;
  const vector = `'[${Array(dimensions).fill(1).join()}]'::${sql}`;
  const { rows } = await command(transaction, `EXPLAIN ${topSql(plan, 't', [], vector, 1)}`);
  const steps = rows.join('\n');
  const used = fitting.find(({ name }) => steps.includes(`index_name: ${JSON.stringify(name)}`));
  if (used) confirmed.add(used);
  return used;
}

function unavailable(reasonAndCure: string): RequestError {
  return new RequestError('INDEX_UNAVAILABLE', `${reasonAndCure}, or set the index hint to AUTO.`);
}
