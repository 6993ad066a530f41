import type { Column, Relation } from '../../catalog/catalog.js';
import type { Position, RowChange } from '../../engine/changes.js';
import type { Engine } from '../../engine/engine.js';
import type { Reader } from '../../engine/session.js';
import { RouteIndex } from '../routing/route-index.js';
import type { Route } from '../routing/routes.js';
import type { Reads } from '../scheduling/reads.js';

export interface Stretch {
  readonly relation: Relation;
  readonly from: Position;
  readonly groupBy: readonly Column[];
}

export interface Recipient {
  readonly routes: readonly Route[];
  accept(changes: readonly RowChange[], reader: Reader): Promise<void>;
}

/** Reads the log in pages. Streams that lack the same stretch share one reading of it. */
export class Replays {
  readonly #gathering = new Map<string, { index: RouteIndex<Recipient>; end: Promise<Position | null> }>();

  constructor(
    private readonly engine: Engine,
    private readonly reads: Reads,
  ) {}

  /** Resolves to the position reached, or null where the log cannot tell. A shared one fails for all if for one. */
  replay(stretch: Stretch, recipient: Recipient, shared: boolean): Promise<Position | null> {
    const key = JSON.stringify([stretch.relation.id, stretch.from, stretch.groupBy.map(({ name }) => name)]);
    let group = shared ? this.#gathering.get(key) : undefined;
    if (!group) {
      const index = new RouteIndex<Recipient>();
      const end = this.reads.inBulk(async () => {
        await new Promise(setImmediate);
        if (shared) this.#gathering.delete(key);
        return this.#read(stretch, index);
      });
      group = { index, end };
      if (shared) this.#gathering.set(key, group);
    }
    group.index.add(recipient.routes, recipient);
    return group.end;
  }

  #read({ relation, from, groupBy }: Stretch, index: RouteIndex<Recipient>): Promise<Position | null> {
    return this.engine.read(async (snapshot) => {
      const pages = await snapshot.changesSince(relation, from, groupBy);
      if (!pages) return null;
      for await (const page of pages) {
        for (const [recipient, changes] of index.distribute(page)) await recipient.accept(changes, snapshot);
      }
      return snapshot.position();
    });
  }
}
