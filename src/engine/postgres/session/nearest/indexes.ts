import type { Relation, VectorIndex } from '../../../../catalog/catalog.js';
import { isConstant } from '../../../../plan/filter.js';
import type { NearestPlan } from '../../../../plan/read.js';
import { arrayText } from '../../../../sql/types.js';
import type { Queryable } from '../../../driver.js';

/** A physical index: the catalog's own, or that of one partition. */
export interface StoredIndex {
  readonly oid: number;
  readonly storedName: string;
  /** The name in the catalog. */
  readonly name: string;
  /** Of an IVFFlat index. */
  readonly lists: number;
}

export interface StoredIndexes {
  readonly indexes: readonly StoredIndex[];
  /** Does the database count index scans? Only with `track_counts` off does it not. */
  readonly counted: boolean;
}

/** Partitions come and go without changing the catalog. */
const MAX_AGE_MS = 10_000;

const STORED_INDEXES = `
  SELECT leaf.oid, leaf.relname, named.relname, current_setting('track_counts'),
    (SELECT option_value FROM pg_options_to_table(leaf.reloptions) WHERE option_name = 'lists')
  FROM pg_catalog.pg_class AS named
  LEFT JOIN LATERAL pg_partition_tree(named.oid) AS tree ON tree.isleaf
  JOIN pg_catalog.pg_class AS leaf ON leaf.oid = coalesce(tree.relid, named.oid)
  WHERE named.relname = ANY ($1::name[]) AND leaf.relkind = 'i'
  ORDER BY leaf.oid`;

const DEFAULT_LISTS = 100;

const known = new WeakMap<Relation, StoredIndexes & { readonly readAtMs: number }>();

export async function storedIndexes(database: Queryable, relation: Relation): Promise<StoredIndexes> {
  const cached = known.get(relation);
  if (cached && performance.now() - cached.readAtMs < MAX_AGE_MS) return cached;
  const { rows } = await database.query(STORED_INDEXES, [
    arrayText(relation.vectorIndexes.map(({ name }) => name)),
  ]);
  const indexes = rows.map(([oid, storedName, name, , lists]) => ({
    oid: Number(oid),
    storedName: String(storedName),
    name: String(name),
    lists: Number(lists ?? DEFAULT_LISTS),
  }));
  const stored = { indexes, counted: rows[0]?.[3] === 'on', readAtMs: performance.now() };
  known.set(relation, stored);
  return stored;
}

export function forgetStoredIndexes(relation: Relation): void {
  known.delete(relation);
}

/** The indexes that might serve a search, those on the column itself first. The planner has the last word. */
export function candidatesFor(plan: NearestPlan): VectorIndex[] {
  // A view may hold the condition of a partial index itself.
  const filtered = !isConstant(plan.where, true) || plan.relation.kind === 'view';
  return plan.relation.vectorIndexes
    .filter(({ column, metric }) => column === plan.column.name && metric === plan.metric)
    .filter(({ cast, predicate }) => (predicate === null || filtered) && fitsLength(cast, plan.vector))
    .sort((left, right) => Number(left.cast !== null) - Number(right.cast !== null));
}

function fitsLength(cast: string | null, vector: string): boolean {
  const dimensions = cast === null ? undefined : /\((\d+)\)$/.exec(cast)?.[1];
  return dimensions === undefined || Number(dimensions) === vector.split(',').length;
}

/** Why no index served a search, and the cure. */
export function whyNoIndex({ relation, column, metric, vector }: NearestPlan): string {
  const subject = `"${column.name}" of "${relation.name}"`;
  const onColumn = relation.vectorIndexes.filter((index) => index.column === column.name);
  if (onColumn.length === 0) return `The column ${subject} has no vector index. Create one`;

  const withMetric = onColumn.filter((index) => index.metric === metric);
  if (withMetric.length === 0) {
    const others = onColumn.map((index) => `"${index.name}" is for ${index.metric}`).join(', ');
    return `No index on ${subject} is for ${metric}: ${others}. Search by that metric, create an index for ${metric}`;
  }
  const fitting = withMetric.filter(({ cast }) => fitsLength(cast, vector));
  const names = (fitting.length === 0 ? withMetric : fitting).map(({ name }) => `"${name}"`).join(', ');
  if (fitting.length === 0)
    return `The index ${names} is for vectors of another length. Search with that length`;
  if (fitting.every(({ predicate }) => predicate !== null)) {
    return `The index ${names} is partial, and the filter does not imply its condition. Add that condition to where`;
  }
  return `The database cannot read the rows of this search of "${relation.name}" from the index ${names}. Simplify the filter or the view`;
}
