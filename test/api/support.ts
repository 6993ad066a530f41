import { afterAll, beforeAll, expect, vi } from 'vitest';
import { Connection } from '../../src/engine/drivers/connection.js';
import { startApp } from '../support/app.js';

/** A document is interpreted at first, and compiled once it has recurred. */
const runsToCoverBoth = 5;

/** One app for the tests of a file or a `describe`. */
export function useApp(options, engine = 'postgres') {
  const app = {
    /** The whole result of a read, which must be the same interpreted and compiled. */
    async result(query, variables?) {
      const first = await app.request(query, variables);
      for (let run = 1; run < runsToCoverBoth; run++)
        expect(await app.request(query, variables)).toEqual(first);
      return first;
    },
    async read(query, variables?) {
      const { data, errors } = await app.result(query, variables);
      expect(errors).toBeUndefined();
      return data;
    },
    /** The one error of a request that fails. */
    async refusal(query, variables?) {
      const { errors } = await app.result(query, variables);
      expect(errors).toHaveLength(1);
      return { message: errors[0].message, ...errors[0].extensions };
    },
  };
  beforeAll(async () => void Object.assign(app, await startApp(engine, options)));
  afterAll(() => app.stop?.());
  return app;
}

export const badInput = (text) => ({ code: 'BAD_USER_INPUT', message: expect.stringContaining(text) });

export const ids = (rows) => rows.map(({ id }) => id);

/** The statements that `work` has the database run on users' tables. The server's background work is left out. */
export async function statementsOf(work) {
  const send = vi.spyOn(Connection.prototype, 'send');
  try {
    await work();
    return send.mock.calls.map(([{ text }]) => text).filter((text) => / AS (t\d+|written)\b/.test(text));
  } finally {
    send.mockRestore();
  }
}
