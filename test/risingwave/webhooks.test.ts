import { expect, it } from 'vitest';
import { forThisTest, risingwave, serveForThisTest } from './target.js';

it('stores a repeated delivery once, with no ON CONFLICT to lean on', async () => {
  const bearer = 'a token that only this test knows of';
  const app = await serveForThisTest(await forThisTest(risingwave.create()), {
    tables: { hook: { columns: { id: 'text', data: 'jsonb' }, primaryKey: ['id'] } },
    webhooks: {
      hook: {
        table: 'hook',
        column: 'data',
        verify: { bearer },
        deliveryId: { header: 'x-id', column: 'id' },
      },
    },
  });
  for (const attempt of [1, 2]) {
    const response = await fetch(new URL('/webhooks/hook', app.url), {
      method: 'POST',
      headers: { authorization: `Bearer ${bearer}`, 'content-type': 'application/json', 'x-id': 'one' },
      body: JSON.stringify({ attempt }),
    });
    expect(response.ok, await response.text()).toBe(true);
  }
  expect(await app.data('{ hook { id data } }')).toEqual({ hook: [{ id: 'one', data: { attempt: 1 } }] });
});
