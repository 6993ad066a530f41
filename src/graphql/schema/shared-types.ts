import type { Model } from '../../catalog/model.js';
import { directions } from '../plans/order.js';
import type { PageSource } from '../resolvers/connection.js';
import type { Definer } from './define.js';

/** The types that belong to no one relation. */
export function defineSharedTypes(define: Definer, { entities }: Model): void {
  const description = 'A direction to sort in. Nulls count as greatest unless it says otherwise.';
  define.enum('order_by', { description }, Object.keys(directions));

  if (entities.some(({ roots }) => roots.connection)) {
    define.object('PageInfo', {}, {
      hasNextPage: { type: 'Boolean!', resolve: (page: PageSource) => page.hasMore('after') },
      hasPreviousPage: { type: 'Boolean!', resolve: (page: PageSource) => page.hasMore('before') },
      startCursor: { type: 'String', resolve: async (page: PageSource) => (await page.edges()).at(0)?.cursor },
      endCursor: { type: 'String', resolve: async (page: PageSource) => (await page.edges()).at(-1)?.cursor },
    });
  }

  if (entities.some(({ roots }) => roots.nearest)) {
    define.enum('vector_metric', { description: 'How distance is measured.' }, [
      { name: 'L2', description: 'Euclidean distance, <->.' },
      { name: 'COSINE', description: 'Cosine distance, <=>.' },
      { name: 'L1', description: 'Taxicab distance, <+>.' },
      { name: 'INNER_PRODUCT', description: 'The inner product, negated, <#>.' },
    ]);
    define.enum('vector_index_hint', {}, [
      { name: 'AUTO', description: 'Use an index where one fits.' },
      { name: 'REQUIRE', description: 'Fail with INDEX_UNAVAILABLE where no index can serve the search.' },
      { name: 'EXACT', description: 'Never use an approximate index.' },
    ]);
    define.input('vector_hint', {}, {
      index: 'vector_index_hint',
      ef_search: { type: 'Int', description: 'Candidates that an HNSW search keeps.' },
      probes: { type: 'Int', description: 'Lists that an IVFFlat search visits.' },
    });
  }
}
