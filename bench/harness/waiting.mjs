const defaultTimeoutMs = 60_000;

/** Fails where `promise` takes too long, so that a lost message ends the scenario instead of hanging it. */
export function within(promise, what, timeoutMs = defaultTimeoutMs) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Waited ${timeoutMs / 1000} s for ${what}.`)), timeoutMs);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

export async function timed(work) {
  const startedMs = performance.now();
  await work();
  return performance.now() - startedMs;
}

/** Keeps `lanes` calls of `step` in flight for `durationMs`. */
export async function repeatFor(durationMs, lanes, step) {
  const startedMs = performance.now();
  let count = 0;
  async function lane(_, index) {
    while (performance.now() - startedMs < durationMs) await step(count++, index);
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  return { count, perSecond: (count * 1000) / (performance.now() - startedMs) };
}

/** Milliseconds on a clock that all processes of the machine share. */
export const sharedClockMs = () => Number(process.hrtime.bigint() / 1000n) / 1000;
