/** Each call gets a run that starts after it. Runs never overlap, and calls that wait share one. */
export function coalesce<T>(run: () => Promise<T>): () => Promise<T> {
  let previous: Promise<unknown> = Promise.resolve();
  let waiting: Promise<T> | undefined;
  return () => {
    if (waiting) return waiting;
    waiting = previous.then(() => {
      waiting = undefined;
      return run();
    });
    previous = waiting.catch(() => {});
    return waiting;
  };
}

/** Lets at most `count` pieces of work run at once, in the order of arrival. */
export function limitConcurrency(count: number): <T>(work: () => Promise<T>) => Promise<T> {
  const queue: (() => void)[] = [];
  let free = count;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => queue.push(resolve));
    try {
      return await work();
    } finally {
      const next = queue.shift();
      if (next) next();
      else free++;
    }
  };
}
