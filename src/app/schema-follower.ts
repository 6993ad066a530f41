import { isDeepStrictEqual } from 'node:util';
import type { Catalog } from '../catalog/catalog.js';
import { hasCode } from '../support/errors.js';
import type { Logger } from '../support/telemetry.js';

export interface SchemaFollower {
  /** Resolves once a reading that began after the call has been taken up. Never rejects. */
  refresh(): Promise<void>;
  stop(): Promise<void>;
}

const retryMs = 1000;

/** Reads the catalog again on request, one reading at a time, and hands on each one that differs. */
export function followSchema(
  first: Catalog,
  read: () => Promise<Catalog>,
  onChange: (catalog: Catalog) => void,
  log: Logger,
): SchemaFollower {
  let current = first;
  let running = Promise.resolve();
  let queued: Promise<void> | undefined;
  let retry: NodeJS.Timeout | undefined;
  let stopped = false;

  async function reload(): Promise<void> {
    queued = undefined;
    clearTimeout(retry);
    if (stopped) return;
    try {
      const catalog = await read();
      if (stopped || isDeepStrictEqual(catalog, current)) return;
      current = catalog;
      onChange(catalog);
      log.info({}, "The database's schema changed, and the API has followed");
    } catch (error) {
      if (stopped) return;
      if (hasCode(error, 'UNAVAILABLE') || hasCode(error, 'SCHEMA_CHANGED'))
        retry = setTimeout(refresh, retryMs);
      else log.error({ err: error }, "Cannot follow the database's schema, so the API stays as it was");
    }
  }

  function refresh(): Promise<void> {
    return (running = queued ??= running.then(reload));
  }

  return {
    refresh,
    stop() {
      stopped = true;
      clearTimeout(retry);
      return running;
    },
  };
}
