import type { VectorIndex } from '../../../../catalog/catalog.js';
import type { NearestPlan } from '../../../../plan/read.js';
import { compile } from '../../../../sql/draft.js';
import type { Queryable } from '../../../driver.js';
import type { Neighbours } from '../../../session.js';
import { execute } from '../../../session/run.js';
import { postgresDialect } from '../dialect.js';
import { INDEX_GONE, indexedSearchSql } from './indexed-sql.js';
import { forgetStoredIndexes, storedIndexes } from './indexes.js';
import { plannedIndexes, preferringIndexOrder } from './planner.js';
import { searchSettings } from './settings.js';

export interface Attempt {
  readonly plan: NearestPlan;
  /** All are on the same `cast`. */
  readonly candidates: readonly VectorIndex[];
  readonly cast: string | null;
  /** Overrides the planner's estimate of cost. It needs a transaction. */
  readonly forced: boolean;
}

/** Searches in a way that the candidates can serve, and says which did. `maxDistance` is not applied. */
export async function attemptSearch(
  database: Queryable,
  attempt: Attempt,
  retry = true,
): Promise<Neighbours | null> {
  const { plan, candidates, cast, forced } = attempt;
  const stored = await storedIndexes(database, plan.relation);
  const indexes = stored.indexes.filter((index) => candidates.some(({ name }) => name === index.name));
  if (indexes.length === 0) {
    forgetStoredIndexes(plan.relation);
    return null;
  }

  const settings = searchSettings(plan, candidates, indexes);
  const compiled = compile(postgresDialect, (draft) =>
    indexedSearchSql(draft, { plan, cast, indexes, settings }),
  );
  // A stored plan would ignore the planner's settings, and need not be the one that EXPLAIN shows.
  const statement = forced || !stored.counted ? { ...compiled, recurring: false } : compiled;
  const send = () =>
    Promise.all([execute(database, statement), stored.counted ? null : plannedIndexes(database, statement)]);
  const [found, planned] = await (forced ? preferringIndexOrder(database, send) : send());

  const place = Number(found.pop()?.at(-1) ?? Number.NaN);
  if (place === INDEX_GONE) {
    forgetStoredIndexes(plan.relation);
    return retry ? attemptSearch(database, attempt, false) : null;
  }
  const served = planned ? indexes.find(({ storedName }) => planned.has(storedName)) : indexes[place];
  const rows = found
    .map((row) => ({ row: row.slice(0, -2), distance: Number(row.at(-2) ?? Number.NaN) }))
    .filter(({ distance }) => Number.isFinite(distance))
    .sort((left, right) => left.distance - right.distance);
  return { index: served?.name ?? null, rows: rows.slice(0, plan.limit) };
}
