import type { Reader, Writer } from '../../../session.js';
import type { Timeline } from '../../epochs.js';
import type { WithSession } from '../../sessions.js';
import { runOn } from '../run.js';
import { remove, update } from './change.js';
import { insert } from './insert.js';
import { atPresent } from './present.js';
import type { WriteContext } from './statement.js';
import { Turns } from './turns.js';

/** Each write commits by itself, and holds a connection only while a statement runs. */
export function createWriter(
  reader: Reader,
  timeline: Timeline,
  withSession: WithSession,
  isGuarded: boolean,
): Writer {
  const context: WriteContext = {
    reader,
    timeline,
    withSession,
    isGuarded,
    turns: new Turns(),
    read: (compose) => timeline.inSnapshot((transaction) => runOn(transaction)(compose)),
  };
  return {
    ...reader,
    insert(plan) {
      const present = new Date();
      return insert(context, { ...plan, rows: plan.rows.map((row) => atPresent(row, present)) });
    },
    update: (plan) => update(context, { ...plan, set: atPresent(plan.set, new Date()) }),
    delete: (plan) => remove(context, plan),
  };
}
