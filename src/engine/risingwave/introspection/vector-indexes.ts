import type { Metric, VectorIndex } from '../../../catalog/catalog.js';
import { findWords, nameOf, tokenize } from '../tokens.js';
import type { StoredObject } from './inventory.js';

/** An index on an expression is left out: no search is written that way. */
export function vectorIndexesOf(inventory: readonly StoredObject[], relation: StoredObject): VectorIndex[] {
  return inventory
    .filter(({ type, uses, isBuilding }) => type === 'index' && uses.includes(relation.id) && !isBuilding)
    .flatMap(({ name, definition }): VectorIndex[] => {
      // The method and the metric stand nowhere else: USING hnsw (c) … WITH (distance_type = 'l2').
      const tokens = tokenize(definition);
      const using = findWords(tokens, 0, 'using');
      const [method, , column, close] = using < 0 ? [] : tokens.slice(using + 1).map(nameOf);
      const option = tokens.findLastIndex((token) => nameOf(token) === 'distance_type');
      if ((method !== 'hnsw' && method !== 'flat') || close !== ')' || option < 0) return [];
      const metric = tokens[option + 2]!.text.slice(1, -1).toUpperCase() as Metric;
      return [{ name, column: column!, method, metric, cast: null, predicate: null }];
    });
}
