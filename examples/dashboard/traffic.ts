import type { Send } from '../serve-example.js';
import { tokenFor } from './sign-in.js';
import { tenantNames, tenants, type Tenant } from './tenants.js';

const historySeconds = 240;

/** Gives the chart a past, unless it has one. */
export async function seed(send: Send): Promise<void> {
  const fromMs = Date.now() - historySeconds * 1000;
  for (const tenant of tenantNames) {
    const { recent } = await send<{ recent: unknown[] }>(
      'query ($from: timestamptz!) { recent: usage_over_time(where: { period: { _gte: $from } }, limit: 1) { calls } }',
      { from: new Date(fromMs) },
      await tokenFor(tenant),
    );
    if (recent.length > 0) continue;
    const times = Array.from({ length: historySeconds * 2.5 }, (_, index) => fromMs + index * 400);
    await record(send, tenant, times);
  }
}

export async function sendTraffic(send: Send): Promise<void> {
  await Promise.all(tenantNames.map((tenant) => record(send, tenant, [Date.now()])));
}

/** No row names its tenant: the access rule takes that from the token. */
async function record(send: Send, tenant: Tenant, timesMs: number[]): Promise<void> {
  const endpoints = tenants[tenant];
  const phase = tenantNames.indexOf(tenant) * 2;
  const objects = timesMs.flatMap((timeMs) => {
    const load = 1.6 + Math.sin(timeMs / 22_000 + phase);
    return Array.from({ length: Math.round(load * Math.random() * 1.5) }, () => {
      const index = Math.floor(Math.random() ** 2 * endpoints.length);
      const duration_ms = Math.round((20 + index * 35) * (0.5 + Math.random()));
      return { endpoint: endpoints[index], duration_ms, at: new Date(timeMs) };
    });
  });
  if (objects.length === 0) return;
  await send(
    'mutation ($objects: [requests_insert_input!]!) { insert_requests(objects: $objects) { affected_rows } }',
    { objects },
    await tokenFor(tenant),
  );
}
