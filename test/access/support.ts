import { createClient } from 'graphql-sse';
import { onTestFinished } from 'vitest';
import { sign } from '../http/support.js';
import { socketClient, subscribeWith } from '../support/clients.js';

export { secret, sign } from '../http/support.js';

export const streamTransports = ['a socket', 'an event stream'] as const;

export function streamClient(transport, url, token?) {
  if (transport === 'a socket') return socketClient(url, { token });
  return createClient({ url, retryAttempts: 0, headers: token ? { authorization: `Bearer ${token}` } : {} });
}

/** The clients of someone whose token has these claims, or who has none. Subscriptions end with the test. */
export function callerOf(app, claims?) {
  const token = claims && sign(claims);
  const request = async (query, variables?) => app.request(query, variables, { token: await token });
  return {
    request,
    data: async (query, variables?) => app.data(query, variables, { token: await token }),
    /** The one root field's value. */
    async field(query, variables?) {
      return Object.values(await app.data(query, variables, { token: await token }))[0];
    },
    async refusal(query, variables?) {
      const { errors, data } = await request(query, variables);
      return errors
        ? `${errors[0].extensions.code}: ${errors[0].message}`
        : `answered ${JSON.stringify(data)}`;
    },
    async subscribe(query, variables?, transport = 'a socket') {
      const client = streamClient(transport, app.url, await token);
      onTestFinished(() => Promise.allSettled([client.dispose()]));
      return subscribeWith(client, query, variables);
    },
  };
}

export const ids = (rows) => rows.map(({ id }) => id);

/** A `t_changes` result as the ids in its lists, leaving out what is empty or false. */
export function changesOf({ data, errors }) {
  if (errors) return errors[0].extensions.code;
  const { reset, cursor: _, ...lists } = Object.values(data)[0];
  const filled = Object.entries(lists).filter(([, rows]) => rows.length > 0);
  return {
    ...(reset && { reset }),
    ...Object.fromEntries(filled.map(([name, rows]) => [name, ids(rows).sort((a, b) => a - b)])),
  };
}

export const batch = '{ reset cursor inserted { id } updated { id } deleted { id } }';
