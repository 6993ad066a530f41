import type { Caller } from '../access/caller.js';

const longestDelayMs = 2 ** 31 - 1;

/** Calls back when the caller's token runs out, or after the 24 days that a timer can wait. */
export function atExpiry({ expiresAtMs }: Caller, callback: () => void): NodeJS.Timeout | undefined {
  if (expiresAtMs === null) return undefined;
  return setTimeout(callback, Math.max(0, Math.min(expiresAtMs - Date.now(), longestDelayMs)));
}
