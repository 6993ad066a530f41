import type { NearestPlan } from '../../../../plan/read.js';
import { exactNearestSql } from '../../../../sql/distance.js';
import { compile } from '../../../../sql/draft.js';
import { RequestError } from '../../../../support/errors.js';
import type { Queryable } from '../../../driver.js';
import type { Neighbours } from '../../../session.js';
import { execute } from '../../../session/run.js';
import { postgresDialect } from '../dialect.js';
import { attemptSearch } from './attempt.js';
import { candidatesFor, whyNoIndex } from './indexes.js';
import { checkHints } from './settings.js';

export interface SearchSession {
  readonly database: Queryable;
  /** Uses the open transaction, or opens one. */
  inTransaction<T>(work: (transaction: Queryable) => Promise<T>): Promise<T>;
}

export async function nearest(session: SearchSession, plan: NearestPlan): Promise<Neighbours> {
  checkHints(plan);
  if (plan.index === 'EXACT' || plan.limit === 0) return searchExactly(session.database, plan);

  const found = await searchByIndex(session, plan);
  if (!found) {
    if (plan.index === 'REQUIRE') throw unavailable(whyNoIndex(plan));
    return searchExactly(session.database, plan);
  }
  const near = found.rows.filter(({ distance }) => distance <= (plan.maxDistance ?? Infinity));
  // An index that went past the greatest distance may still have missed rows within it, which only REQUIRE accepts.
  const hasPassed = near.length < found.rows.length && (found.index === null || plan.index === 'REQUIRE');
  if (near.length === plan.limit || hasPassed) return { index: found.index, rows: near };

  const exact = await searchExactly(session.database, plan);
  if (found.index !== null && exact.rows.length <= near.length)
    return { index: found.index, rows: exact.rows };
  if (plan.index === 'REQUIRE') {
    throw unavailable(
      `The index "${found.index}" reached only ${near.length} of the ${exact.rows.length} nearest rows. Raise ef_search or probes`,
    );
  }
  return exact;
}

/** Null where no index served it, unless the planner's own choice of a scan gave what AUTO needs. */
async function searchByIndex(session: SearchSession, plan: NearestPlan): Promise<Neighbours | null> {
  const all = candidatesFor(plan);
  let scanned: Neighbours | null = null;
  for (const cast of new Set(all.map((index) => index.cast))) {
    const candidates = all.filter((index) => index.cast === cast);
    let found = await attemptSearch(session.database, { plan, candidates, cast, forced: false });
    if (found?.index === null && plan.index === 'REQUIRE') {
      found = await session.inTransaction((transaction) =>
        attemptSearch(transaction, { plan, candidates, cast, forced: true }),
      );
    }
    if (found && found.index !== null) return found;
    // A scan in the order of a cast is not exact.
    if (cast === null && plan.index === 'AUTO') scanned = found;
    if (scanned) break;
  }
  return scanned;
}

async function searchExactly(database: Queryable, plan: NearestPlan): Promise<Neighbours> {
  const rows = await execute(
    database,
    compile(postgresDialect, (draft) => exactNearestSql(draft, plan)),
  );
  return { index: null, rows: rows.map((row) => ({ row: row.slice(0, -1), distance: Number(row.at(-1)) })) };
}

function unavailable(reasonAndCure: string): RequestError {
  return new RequestError('INDEX_UNAVAILABLE', `${reasonAndCure}, or set the index hint to AUTO.`);
}
