import type { Queryable } from '../../driver.js';
import type { Reader } from '../../session.js';
import { createPlanReader } from '../../session/plan-reader.js';
import type { Timeline } from '../epochs.js';
import { nearest } from './nearest.js';
import { runOn } from './run.js';

/** Calls share no statement: that would need a lateral subquery to keep its order. */
export function createSnapshotReader(transaction: Queryable): Reader {
  return { ...createPlanReader(runOn(transaction)), nearest: (plan) => nearest(transaction, plan) };
}

/** Each call has a snapshot of its own. */
export function createReader(timeline: Timeline): Reader {
  return {
    ...createPlanReader((compose) => timeline.inSnapshot((transaction) => runOn(transaction)(compose))),
    nearest: (plan) => timeline.inSnapshot((transaction) => nearest(transaction, plan)),
  };
}
