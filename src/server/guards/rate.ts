import { LRUCache } from 'lru-cache';
import { RequestError } from '../../support/errors.js';
import type { TransportContext } from '../context.js';

interface Bucket {
  tokens: number;
  filledAtMs: number;
}

/** A token bucket for each caller, holding one second's worth. A caller is a `sub` claim, or else an address. */
export function createRateLimit(requestsPerSecond: number): TransportContext['admit'] {
  const buckets = new LRUCache<string, Bucket>({ max: 20_000 });

  return ({ claims }, address) => {
    const subject = claims?.['sub'];
    const key =
      typeof subject === 'string' || typeof subject === 'number' ? `sub ${subject}` : `at ${address}`;
    const nowMs = performance.now();
    let bucket = buckets.get(key);
    if (!bucket) {
      bucket = { tokens: requestsPerSecond, filledAtMs: nowMs };
      buckets.set(key, bucket);
    }
    const earned = ((nowMs - bucket.filledAtMs) / 1000) * requestsPerSecond;
    bucket.tokens = Math.min(requestsPerSecond, bucket.tokens + earned);
    bucket.filledAtMs = nowMs;
    if (bucket.tokens < 1) {
      throw new RequestError(
        'LIMIT_EXCEEDED',
        `More than ${requestsPerSecond} requests a second. Slow down, or raise limits.requestsPerSecond.`,
        { extensions: { limit: 'requestsPerSecond' } },
      );
    }
    bucket.tokens--;
  };
}
