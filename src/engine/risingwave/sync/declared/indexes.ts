import type { IndexConfig } from '../../../../config/config.js';
import { qualify, quoteIdentifier } from '../../../../sql/identifiers.js';
import { ConfigError } from '../../../../support/errors.js';
import type { Skipped } from '../step.js';
import { hashOf, type Wanted } from './wanted.js';

export function needsAppendOnly(name: string): Skipped {
  return {
    name,
    reason:
      'RisingWave keeps a vector index only where rows never change, so searches scan, and are exact. For an index, set appendOnly on the table.',
  };
}

/** `isAppendOnly` is undefined for a view that does not exist yet. */
export function wantedIndex(
  schema: string,
  relation: string,
  isAppendOnly: boolean | undefined,
  { columns, unique, metric, using = metric ? 'hnsw' : 'btree' }: IndexConfig,
): Wanted | Skipped {
  const label = `The index of "${relation}" on ${columns.join(', ')}`;
  if (unique)
    throw new ConfigError(`${label} is unique, but RisingWave has no unique indexes. Use primaryKey.`);
  const list = `(${columns.map(quoteIdentifier).join(', ')})`;
  const isVector = using === 'hnsw' || using === 'flat';
  const body = isVector ? `USING ${using} ${list} WITH (distance_type = '${metric ?? 'l2'}')` : list;
  const definition = hashOf(relation, body);
  // The name follows from the definition, so a changed index is another one.
  const name = [relation, ...columns, definition.slice(0, 8)].join('_');

  if (isVector && isAppendOnly === false) return needsAppendOnly(name);
  if (!isVector && using !== 'btree' && using !== 'hash') {
    const cure = using === 'ivfflat' ? 'Use hnsw or flat.' : 'Queries give the same answers without it.';
    return { name, reason: `RisingWave has no ${using} index. ${cure}` };
  }
  const sql = `CREATE INDEX ${quoteIdentifier(name)} ON ${qualify(schema, relation)} ${body}`;
  return { type: 'index', name, definition, sql, needs: [relation] };
}
