import type { RowChange } from '../../engine/changes.js';
import type { Stop } from '../../support/stop.js';
import { routeKey, type Route } from './routes.js';

interface Table<Target> {
  readonly positions: readonly number[];
  /** The entry wraps the target, so that two routes of one target are removed apart. */
  readonly buckets: Map<string, Set<{ readonly target: Target }>>;
}

/** Finds who wants a row, at a cost that does not depend on how many others there are. */
export class RouteIndex<Target> {
  readonly #tables = new Map<string, Table<Target>>();

  add(routes: readonly Route[], target: Target): Stop {
    const entry = { target };
    for (const { positions, keys } of routes) {
      if (keys.length === 0) continue;
      const table = this.#tables.get(positions.join()) ?? { positions, buckets: new Map() };
      this.#tables.set(positions.join(), table);
      for (const key of keys) table.buckets.set(key, (table.buckets.get(key) ?? new Set()).add(entry));
    }
    return () => {
      for (const { positions, keys } of routes) {
        const buckets = this.#tables.get(positions.join())?.buckets;
        for (const key of keys) {
          const bucket = buckets?.get(key);
          if (bucket?.delete(entry) && bucket.size === 0) buckets?.delete(key);
        }
        if (buckets?.size === 0) this.#tables.delete(positions.join());
      }
    };
  }

  /** Gives each target the changes on its routes, once each. The lists are shared and must not be altered. */
  distribute<Change extends RowChange>(changes: readonly Change[]): Map<Target, readonly Change[]> {
    const shares = new Map<Target, readonly Change[]>();
    const merged = new Map<Target, Set<Change>>();
    for (const { positions, buckets } of this.#tables.values()) {
      const hits = new Map<string, Change[]>();
      for (const change of changes) {
        const key = routeKey(change.row, positions);
        if (buckets.has(key) && !hits.get(key)?.push(change)) hits.set(key, [change]);
      }
      for (const [key, share] of hits) {
        for (const { target } of buckets.get(key)!) {
          const earlier = shares.get(target);
          if (earlier) {
            const union = merged.get(target) ?? new Set(earlier);
            for (const change of share) union.add(change);
            merged.set(target, union);
          } else shares.set(target, share);
        }
      }
    }
    for (const [target, union] of merged) shares.set(target, [...union]);
    return shares;
  }
}
