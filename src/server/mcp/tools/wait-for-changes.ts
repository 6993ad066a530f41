import { z } from 'zod';
import type { ChangesValue } from '../../../graphql/api.js';
import type { OperationRequest } from '../../../graphql/gateway.js';
import { lists, type List } from '../../../live/streams/stream-spec.js';
import type { Data } from '../agent.js';
import { Allowance } from '../allowance.js';
import { operationOn, requireRoot, selectionOf } from '../operations.js';
import { columns, defineTool, relation, where, type Call } from './tool.js';

export const waitForChanges = defineTool({
  name: 'wait_for_changes',
  description:
    'Waits until rows of a table or view are inserted, updated or deleted, and returns them with a cursor. Pass that cursor as "after" in the next call, with the same "where", and no change is missed. Where "reset" is true, forget earlier rows: "inserted" is the present state. Use this instead of polling.',
  effect: 'reads',
  input: z.strictObject({
    relation,
    where,
    columns,
    after: z.string().optional().describe('The cursor of the last call. Without it, the wait starts now.'),
    snapshot: z
      .boolean()
      .optional()
      .describe('Without "after": answer at once with the present rows and a cursor.'),
    // Clients give up on a call after 60 s unless they are told otherwise.
    timeout_seconds: z
      .number()
      .min(0)
      .max(600)
      .optional()
      .describe('Default: 30. Then "timed_out" is true, with a cursor.'),
  }),
  run({ timeout_seconds = 30, after, snapshot = false, ...input }, call) {
    const { agent } = call;
    const entity = agent.entity(input.relation);
    const field = requireRoot(
      entity,
      entity.roots.changes,
      'is not live. Remove "live: false" from its config.',
    );
    const row = selectionOf(agent, entity, input.columns);
    const selection = `reset cursor ${lists.map((list) => `${list} { ${row} }`).join(' ')}`;
    // A cursor that cannot be resumed then gives the present rows, which is what the agent would ask for next.
    const args = { where: input.where, after, snapshot: snapshot || after !== undefined };
    return firstNews(
      operationOn(agent, 'subscription', field, args, selection),
      timeout_seconds * 1000,
      call,
    );
  },
});

/** Always ends at a cursor: a time limit that passes in the middle of a batch waits for the rest. */
function firstNews(request: OperationRequest, timeoutMs: number, { agent, signal }: Call): Promise<Data> {
  signal.throwIfAborted();
  const allowance = new Allowance(agent.settings);
  const rows: Record<List, unknown[]> = { inserted: [], updated: [], deleted: [] };
  const omitted = { inserted: 0, updated: 0, deleted: 0 };
  let reset = false;
  let cursor: string | null = null;
  let isOverdue = false;

  return new Promise((resolve, reject) => {
    const stop = agent.subscribe(request, receive, (error) => settle(() => reject(error)));
    const timer = setTimeout(() => {
      isOverdue = true;
      if (cursor !== null) answer();
    }, timeoutMs);
    const giveUp = (): void => (cursor === null ? settle(() => reject(signal.reason)) : answer());
    signal.addEventListener('abort', giveUp);

    function settle(finish: () => void): void {
      stop();
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
      finish();
    }

    const hasNews = (): boolean => reset || lists.some((list) => rows[list].length + omitted[list] > 0);

    function receive(batch: ChangesValue): void {
      reset ||= batch.reset;
      cursor = batch.cursor;
      for (const list of lists) {
        const kept = allowance.take(batch[list]);
        rows[list] = rows[list].concat(kept);
        omitted[list] += batch[list].length - kept.length;
      }
      if (cursor !== null && (isOverdue || hasNews())) answer();
    }

    function answer(): void {
      const more = lists.some((list) => omitted[list] > 0);
      const note =
        'More rows changed than fit in a result, and the cursor is past them all. Call query to read them.';
      settle(() =>
        resolve({ reset, ...rows, cursor, timed_out: !hasNews(), more, ...(more && { omitted, note }) }),
      );
    }
  });
}
