import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'graphql-ws';
import { socketClient, subscribeWith, type Json } from '../support/clients.js';
import { batchOf, Mirror, sorted, valueOf } from '../support/mirror.js';
import { unbalancedTenants, type Interest } from './ledger.js';

/** A client that checks every message, and reconnects to any server for as long as it runs. */
export class Follower {
  rows: Json[] | undefined;
  points = 0;
  connections = 0;
  readonly mirror: Mirror;
  readonly query: string;
  #client: Client | undefined;
  #stopped = false;

  constructor(
    readonly interest: Interest,
    readonly kind: 'live' | 'changes',
  ) {
    this.mirror = new Mirror(interest.keyOf);
    this.query = `{ ${interest.relation}(where: { ${interest.where} }) { ${interest.fields} } }`;
  }

  /** Rejects at the first broken promise. */
  async run(pickUrl: () => string): Promise<void> {
    const { relation, where, fields } = this.interest;
    const changes = `subscription ($after: String) { ${relation}_changes(where: { ${where} }, after: $after) ${batchOf(fields)} }`;
    while (!this.#stopped) {
      this.#client = socketClient(pickUrl());
      this.connections++;
      this.mirror.interrupt();
      const feed =
        this.kind === 'live'
          ? subscribeWith(this.#client, `subscription ${this.query}`)
          : subscribeWith(this.#client, changes, { after: this.mirror.cursor });
      const next = () => feed.next().catch(() => undefined);
      for (let result = await next(); result; result = await next()) this.#accept(result);
      await sleep(20);
    }
  }

  dropSocket() {
    this.#client?.terminate();
  }

  stop() {
    this.#stopped = true;
    this.dropSocket();
  }

  #accept(result: Json) {
    if (this.kind === 'changes' && !this.mirror.accept(result)) return;
    this.rows = this.kind === 'live' ? sorted(valueOf(result)) : this.mirror.rows;
    this.points++;
    const name = `${this.kind} ${this.query}`;
    if (this.interest.balanced)
      assert.deepEqual(unbalancedTenants(this.rows), [], `half a transaction in ${name}`);
    if (this.interest.resumes) assert.ok(this.mirror.resets <= 1, `a needless reset of ${name}`);
  }
}
