import type { Relation } from '../../catalog/catalog.js';
import type { ChangeBatch, Feed, Position, StampedChange } from '../../engine/changes.js';
import type { Stop } from '../../support/stop.js';
import { RouteIndex } from './route-index.js';
import type { Route } from './routes.js';

export interface Listener {
  /** `changes` are those on the listener's routes, or null where the rows are not known. */
  onChanges(changes: readonly StampedChange[] | null, position: Position): void;
}

/** One relation's watch on the feed, shared by all who listen to it. */
export interface Channel {
  readonly ready: Promise<void>;
  /** The router's `tick` at the last batch or at becoming ready; infinite until then. */
  readonly changedAt: number;
  /** Every change up to here was handed out. While a batch is handed out, it is still the one before. */
  position: Position | null;
}

interface OpenChannel extends Channel {
  changedAt: number;
  readonly index: RouteIndex<Listener>;
  readonly entries: Set<{ readonly listener: Listener }>;
  readonly stop: Stop;
}

export class Router {
  /** Orders events within this process. */
  tick = 0;
  readonly #channels = new Map<Relation, OpenChannel>();

  constructor(private readonly feed: Feed) {}

  listen(relation: Relation, routes: readonly Route[], listener: Listener): { channel: Channel; stop: Stop } {
    const channel = this.#channels.get(relation) ?? this.#open(relation);
    const entry = { listener };
    channel.entries.add(entry);
    const remove = channel.index.add(routes, listener);
    const stop = (): void => {
      if (!channel.entries.delete(entry)) return;
      remove();
      if (channel.entries.size > 0) return;
      this.#channels.delete(relation);
      channel.stop();
    };
    return { channel, stop };
  }

  #open(relation: Relation): OpenChannel {
    const watch = this.feed.watch(relation, (batch) => this.#handOut(channel, batch));
    const channel: OpenChannel = {
      ready: watch.ready.then(() => void (channel.changedAt = ++this.tick)),
      changedAt: Infinity,
      position: null,
      index: new RouteIndex(),
      entries: new Set(),
      stop: watch.stop,
    };
    this.#channels.set(relation, channel);
    return channel;
  }

  #handOut(channel: OpenChannel, { changes, position }: ChangeBatch): void {
    if (channel.changedAt !== Infinity) channel.changedAt = ++this.tick;
    if (changes) {
      for (const [listener, share] of channel.index.distribute(changes)) listener.onChanges(share, position);
    } else {
      for (const { listener } of channel.entries) listener.onChanges(null, position);
    }
    channel.position = position;
  }
}
