import { expect, onTestFinished, test } from 'vitest';
import { startApp } from '../support/app.js';
import { callerOf, secret } from './support.js';

const sql = `CREATE TABLE doc (id int PRIMARY KEY, org text, title text); INSERT INTO doc VALUES (1, 'a'), (2, 'b')`;

async function start(doc) {
  const app = await startApp('postgres', { sql, config: { jwt: { secret }, relations: { doc } } });
  onTestFinished(() => app.stop());
  return app;
}

const update = (set) => `mutation { update_doc(where: {}, _set: ${set}) { affected_rows } }`;

test('filterBy keeps an update inside its tenant', async () => {
  const app = await start({ filterBy: 'org', access: { update: true } });
  const caller = callerOf(app, { org: 'a' });
  expect(await caller.field(update('{ title: "mine" }'))).toEqual({ affected_rows: 1 });
  expect(await caller.refusal(update('{ org: "b" }'))).toMatch(/^FORBIDDEN/);
  expect(await app.sql('SELECT org, title FROM doc ORDER BY id')).toEqual([
    { org: 'a', title: 'mine' },
    { org: 'b', title: null },
  ]);
});

test('filterBy allows no update by itself', async () => {
  const caller = callerOf(await start({ filterBy: 'org' }), { org: 'a' });
  expect(await caller.refusal(update('{ title: "mine" }'))).toMatch(/^FORBIDDEN/);
});

test('an operator in "when" stops the start', async () => {
  await expect(start({ access: { select: { when: { role: { _eq: 'admin' } } } } })).rejects.toThrow(
    /select.when: write a claim's name and its value/,
  );
});
