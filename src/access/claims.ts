import type { Claims } from './caller.js';
import { isObject } from './where.js';

/** The path of `{ claim: path }`, and undefined for anything else. */
export function claimPathOf(value: unknown): string | undefined {
  if (!isObject(value) || Object.keys(value).length !== 1) return undefined;
  return typeof value['claim'] === 'string' ? value['claim'] : undefined;
}

export function usesClaims(value: unknown): boolean {
  if (claimPathOf(value) !== undefined) return true;
  return typeof value === 'object' && value !== null && Object.values(value).some(usesClaims);
}

/** `value` with each claim filled in; undefined where one is missing or null. */
export function fillClaims(value: unknown, claims: Claims): unknown {
  const path = claimPathOf(value);
  if (path !== undefined) return claimAt(claims, path) ?? undefined;
  if (!usesClaims(value)) return value;
  const entries = Object.entries(value as object).map(
    ([name, inner]) => [name, fillClaims(inner, claims)] as const,
  );
  if (entries.some(([, inner]) => inner === undefined)) return undefined;
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

/** A list on either side means "one of these". An object names claims further in. */
export function claimsMatch(when: Readonly<Record<string, unknown>>, claims: unknown): boolean {
  return Object.entries(when).every(([path, wanted]) => {
    const claim = claimAt(claims, path);
    if (claim === undefined) return false;
    if (isObject(wanted)) return claimsMatch(wanted, claim);
    return [wanted].flat().some((value) => [claim].flat().some((held) => held === value));
  });
}

/** A dot leads into a nested claim, but may also be part of a name, as in `https://example.com/org`. */
function claimAt(claims: unknown, path: string): unknown {
  if (!isObject(claims)) return undefined;
  if (Object.hasOwn(claims, path)) return claims[path];
  for (let dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
    const name = path.slice(0, dot);
    if (Object.hasOwn(claims, name)) return claimAt(claims[name], path.slice(dot + 1));
  }
  return undefined;
}
