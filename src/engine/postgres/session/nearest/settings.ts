import type { VectorIndex } from '../../../../catalog/catalog.js';
import { isConstant } from '../../../../plan/filter.js';
import type { NearestPlan } from '../../../../plan/read.js';
import { RequestError } from '../../../../support/errors.js';
import type { StoredIndex } from './indexes.js';

/** One of pgvector's settings, for the length of a search. */
export interface SearchSetting {
  readonly name: string;
  readonly value: string;
  /** The database's own value stands if it is higher. */
  readonly atLeast?: boolean;
}

const MAX_EF_SEARCH = 1000;
const MAX_PROBES = 32_768;
const MAX_INTEGER = 2 ** 31 - 1;

export function checkHints({ efSearch, probes }: NearestPlan): void {
  for (const [name, value, max] of [
    ['ef_search', efSearch, MAX_EF_SEARCH],
    ['probes', probes, MAX_PROBES],
  ] as const) {
    if (value !== null && !(Number.isInteger(value) && value >= 1 && value <= max)) {
      throw new RequestError('BAD_USER_INPUT', `The hint ${name} must be from 1 to ${max}, not ${value}.`);
    }
  }
}

export function searchSettings(
  plan: NearestPlan,
  candidates: readonly VectorIndex[],
  stored: readonly StoredIndex[],
): SearchSetting[] {
  const settings: SearchSetting[] = [];
  if (candidates.some(({ method }) => method === 'hnsw')) {
    settings.push(
      { name: 'hnsw.iterative_scan', value: 'relaxed_order' },
      hinted('hnsw.ef_search', plan.efSearch, Math.min(MAX_EF_SEARCH, 2 * plan.limit)),
    );
    // With no exact scan to fall back on, the index is searched for as long as it takes.
    if (plan.index === 'REQUIRE') {
      settings.push(
        { name: 'hnsw.max_scan_tuples', value: String(MAX_INTEGER) },
        { name: 'hnsw.scan_mem_multiplier', value: '16', atLeast: true },
      );
    }
  }
  if (candidates.some(({ method }) => method === 'ivfflat')) {
    const lists = Math.max(1, ...stored.map((index) => index.lists));
    const probes = Math.ceil(Math.sqrt(lists)) * (isConstant(plan.where, true) ? 1 : 2);
    settings.push(
      { name: 'ivfflat.iterative_scan', value: 'relaxed_order' },
      hinted('ivfflat.probes', plan.probes, probes),
    );
  }
  return settings;
}

function hinted(name: string, hint: number | null, least: number): SearchSetting {
  return hint === null ? { name, value: String(least), atLeast: true } : { name, value: String(hint) };
}
