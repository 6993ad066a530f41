import type { Epoch } from '../epochs.js';
import type { FeedContext, Listener, Watch } from './watch.js';

const INTERVAL_MS = 1000;

/** For a relation with no log: any new epoch may have changed it. */
export function poll({ timeline }: FeedContext, listener: Listener): Watch {
  let reported: Epoch = 0;
  let timer: NodeJS.Timeout | undefined;

  async function reach(epoch: Epoch): Promise<void> {
    if (!timer || epoch <= reported) return;
    reported = epoch;
    listener({ position: String(epoch), changes: null });
  }

  // The next tick makes up for one that fails.
  timer = setTimeout(function tick() {
    void timeline
      .present()
      .then(reach, () => {})
      .finally(() => timer?.refresh());
  }, INTERVAL_MS).unref();

  return {
    ready: Promise.resolve(),
    reach,
    stop() {
      clearTimeout(timer);
      timer = undefined;
    },
  };
}
