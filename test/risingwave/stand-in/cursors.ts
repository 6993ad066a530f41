import { once } from 'node:events';
import type { Cluster } from './cluster.js';
import type { CatalogObject } from './objects.js';
import { Refusal } from './refusal.js';
import type { Answer, Row } from './wire.js';

export interface Cursor {
  fetch(count: number, timeoutMs: number | null): Promise<Answer>;
}

export function queryCursor({ fields, rows }: Required<Answer>): Cursor {
  return {
    async fetch(count) {
      const page = rows.splice(0, count);
      return { tag: `FETCH ${page.length}`, fields, rows: page };
    },
  };
}

export class SubscriptionCursor implements Cursor {
  readonly #relation: CatalogObject;
  #columns: CatalogObject['columns'];
  /** The rest of the epoch that is open. */
  #open: Row[] = [];
  #diesAt: number;
  #timedFetches = 0;

  constructor(
    private readonly cluster: Cluster,
    private readonly subscription: CatalogObject,
    private since: number,
  ) {
    const now = cluster.now();
    if (since > now)
      throw new Refusal('rw_timestamp is too large, need to be less than the current unix_millis');
    if (since < now - subscription.retentionMs!) {
      throw new Refusal(
        "rw_timestamp is too small, need to be large than the current unix_millis - subscription's retention time",
      );
    }
    this.#relation = subscription.uses[0]!;
    this.#columns = this.#relation.columns;
    this.#diesAt = now + subscription.retentionMs!;
  }

  async fetch(count: number, timeoutMs: number | null) {
    const { cluster } = this;
    if (cluster.now() > this.#diesAt) {
      throw new Refusal(
        'The cursor has exceeded its maximum lifetime, please recreate it (close then declare cursor).',
      );
    }
    await cluster.committing;
    const deadline = Date.now() + (timeoutMs ?? 0);
    // The deadline of a timed FETCH may pass after any row. Here it always does, often within an update.
    const most = timeoutMs === null ? count : Math.min(count, [1, 3, 1, 2][this.#timedFetches++ % 4]!);
    const rows: Row[] = [];
    while (rows.length < most) {
      if (this.#open.length > 0) {
        rows.push(...this.#open.splice(0, most - rows.length));
        continue;
      }
      const outcome = this.#openNextEpoch();
      if (outcome === 'opened') continue;
      // After an ALTER, an untimed FETCH ends early, and rows of the old shape go under the new columns.
      if (rows.length > 0 || timeoutMs === null) break;
      if (outcome === 'none' && Date.now() >= deadline) break;
      if (outcome === 'none') await once(cluster.events, 'commit');
    }
    if (rows.length > 0 && cluster.controls.failingFetches > 0) {
      cluster.controls.failingFetches--;
      // The next FETCH would go on as if the epoch had ended.
      this.#open = [];
      throw new Refusal('Batch error: the scan was interrupted');
    }
    const names = [...this.#columns.map(({ name }) => name), 'op', 'rw_timestamp'];
    const fitted = rows.map((row) => names.map((_, at) => row[at] ?? null));
    return { tag: `FETCH ${rows.length}`, fields: names.map((name) => ({ name, oid: 1043 })), rows: fitted };
  }

  #openNextEpoch() {
    const { cluster, subscription } = this;
    const { all } = cluster.objects;
    if (!all.includes(this.#relation)) throw new Refusal(`table id ${this.#relation.id} has been dropped`);
    // By name, so one that was made again passes for the old one.
    if (!all.some(({ type, name }) => type === 'subscription' && name === subscription.name))
      throw new Refusal(`subscription ${subscription.name} not found`);
    const next = this.#relation.log.find(({ epoch }) => epoch >= this.since);
    if (!next) return 'none';
    if (next.epoch < cluster.now() - subscription.retentionMs!) {
      throw new Refusal(
        `No data found for rw_timestamp ${next.epoch}, data may have been recycled, please recreate cursor`,
      );
    }
    const stamp = String(next.epoch);
    this.#open = next.changes.flatMap(({ before, after }) => [
      ...(before ? [[...before, after ? 'UpdateDelete' : 'Delete', stamp]] : []),
      ...(after ? [[...after, before ? 'UpdateInsert' : 'Insert', stamp]] : []),
    ]);
    this.since = next.epoch + 1;
    this.#diesAt = cluster.now() + subscription.retentionMs!;
    const isAltered = this.#columns !== this.#relation.columns;
    this.#columns = this.#relation.columns;
    return isAltered ? 'altered' : 'opened';
  }
}
