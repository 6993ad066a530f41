import type { Parents, RowSet } from '../../../plan/read.js';
import { picksRows } from '../../../sql/select.js';
import type { Queryable } from '../../driver.js';
import type { Reader } from '../../session.js';
import { createPlanReader } from '../../session/plan-reader.js';
import type { Run } from '../../session/run.js';
import type { Timeline } from '../epochs.js';
import { nearest } from './nearest.js';
import { runOn } from './run.js';

/** Calls share no statement: that would need a lateral subquery to keep its order. */
export function createSnapshotReader(transaction: Queryable): Reader {
  return {
    ...planReaderOn(runOn(transaction, { bounded: true })),
    nearest: (plan) => nearest(transaction, plan),
  };
}

/** Each call has a snapshot of its own. */
export function createReader(timeline: Timeline): Reader {
  return {
    ...planReaderOn((compose) =>
      timeline.inSnapshot((transaction) => runOn(transaction, { bounded: true })(compose)),
    ),
    nearest: (plan) => timeline.inSnapshot((transaction) => nearest(transaction, plan)),
  };
}

function planReaderOn(run: Run): Omit<Reader, 'nearest'> {
  const reader = createPlanReader(run);
  return {
    ...reader,
    selectEach: (plan, parents, maxRows) => reader.selectEach(ordered(plan, parents), parents, maxRows),
    aggregateEach: (plan, parents) => reader.aggregateEach(ordered(plan, parents), parents),
  };
}

/** RisingWave numbers no rows without an order. Where any will do, it is by the link, in which a parent's rows tie. */
function ordered<Plan extends RowSet>(plan: Plan, { on }: Parents): Plan {
  if (plan.orderBy.length > 0 || plan.distinctOn.length > 0 || !picksRows(plan)) return plan;
  const term = { kind: 'column', column: on[0]!.inner };
  return { ...plan, orderBy: [{ term, descending: false, nullsFirst: false }] };
}
