import { createClient, type Client, type ClientOptions } from 'graphql-ws';
import WebSocket from 'ws';

// oxlint-disable-next-line typescript/no-explicit-any
export type Json = any;
export type Variables = Record<string, unknown>;
export interface Identity {
  token?: string;
}

/** Holds what has arrived until a test asks for it. */
export class Queue<T> {
  readonly items: T[] = [];
  #failure: { error: unknown } | undefined;
  #wake = () => {};

  push(item: T) {
    this.items.push(item);
    this.#wake();
  }

  fail(error: unknown) {
    this.#failure ??= { error };
    this.#wake();
  }

  async next(): Promise<T> {
    while (this.items.length === 0) {
      if (this.#failure) throw this.#failure.error;
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    return this.items.shift()!;
  }

  /** Skips to the first item that passes. */
  async until(passes: (item: T) => unknown): Promise<T> {
    for (;;) {
      const item = await this.next();
      if (passes(item)) return item;
    }
  }
}

/** Results as `{ data, errors }`. Errors that end the subscription come as a last `{ errors }`. */
export type Feed = Queue<Json> & { close(): void };

export function socketClient(url: string, { token }: Identity = {}, options: Partial<ClientOptions> = {}) {
  return createClient({
    url: url.replace(/^http/, 'ws'),
    webSocketImpl: WebSocket,
    retryAttempts: 0,
    ...(token && { connectionParams: { authorization: `Bearer ${token}` } }),
    ...options,
  });
}

/** Takes a graphql-ws or a graphql-sse client. */
export function subscribeWith(client: Pick<Client, 'subscribe'>, query: string, variables?: Variables): Feed {
  const queue = new Queue<Json>();
  const close = client.subscribe(
    { query, variables },
    {
      next: (result) => queue.push(result),
      error(error: Json) {
        if (Array.isArray(error)) queue.push({ errors: error });
        const reason = error?.reason ?? error?.message ?? JSON.stringify(error);
        queue.fail(Object.assign(new Error(`The subscription failed: ${reason}`), { code: error?.code }));
      },
      complete: () => queue.fail(new Error('The subscription is complete.')),
    },
  );
  return Object.assign(queue, { close });
}

/** HTTP and socket clients of one server. */
export function clientsOf(url: string) {
  const sockets = new Set<Client>();

  async function request(query: string, variables?: Variables, { token }: Identity = {}): Promise<Json> {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body: JSON.stringify({ query, variables }),
    });
    return response.json();
  }

  return {
    url,
    request,
    async data(query: string, variables?: Variables, identity?: Identity): Promise<Json> {
      const { data, errors } = await request(query, variables, identity);
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
    /** On a socket of its own. */
    subscribe(query: string, variables?: Variables, identity?: Identity): Feed {
      const client = socketClient(url, identity);
      sockets.add(client);
      return subscribeWith(client, query, variables);
    },
    async closeSockets() {
      await Promise.allSettled([...sockets].map((client) => client.dispose()));
      sockets.clear();
    },
  };
}
