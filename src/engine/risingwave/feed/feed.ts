import { setTimeout as sleep } from 'node:timers/promises';
import type { Feed } from '../../changes.js';
import type { EngineStats } from '../../engine.js';
import { storageOf } from '../relation.js';
import { poll } from './poll.js';
import { Tail } from './tail.js';
import type { FeedContext, Watch } from './watch.js';

const RETRY_MS = 250;

export interface OwnedFeed extends Feed {
  stats(): Pick<EngineStats, 'cursors' | 'feedLagMs'>;
  close(): void;
}

/** A position is an epoch, and so is the stamp of a change. */
export function createFeed(context: FeedContext): OwnedFeed {
  const watches = new Set<Watch>();

  return {
    watch(relation, listener) {
      const watch = storageOf(relation).subscription
        ? new Tail(context, relation, listener)
        : poll(context, listener);
      watches.add(watch);
      return {
        ready: watch.ready,
        stop() {
          watches.delete(watch);
          watch.stop();
        },
      };
    },

    async flush() {
      while (watches.size > 0) {
        const epoch = await context.timeline.present().catch(() => null);
        if (epoch === null) await sleep(RETRY_MS, undefined, { ref: false });
        else {
          // One after another, so that they borrow one connection between them.
          for (const watch of Array.from(watches)) await watch.reach(epoch);
          return;
        }
      }
    },

    seenBy: (position) => (stamp) => Number(stamp) <= Number(position),
    covers: (later, earlier) => Number(later) >= Number(earlier),

    stats() {
      const tails = [...watches].filter((watch) => watch instanceof Tail);
      return { cursors: tails.length, feedLagMs: Math.max(0, ...tails.map(({ lagMs }) => lagMs)) };
    },

    close() {
      for (const watch of watches) watch.stop();
      watches.clear();
    },
  };
}
