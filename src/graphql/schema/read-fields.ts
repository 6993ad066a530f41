import type { Entity } from '../../catalog/model.js';
import type { Runtime } from '../execution/run.js';
import { changesField, resolveChanges } from '../resolvers/changes.js';
import { resolveConnection, type PageSource } from '../resolvers/connection.js';
import { resolveAggregate, resolveByKey, resolveList } from '../resolvers/lists.js';
import { resolveNearest, vectorFields } from '../resolvers/nearest.js';
import { named, type Definer, type FieldSpec } from './define.js';
import { filterArgs, keyArgs, listArgs } from './row-types.js';

type Roots = Record<string, FieldSpec>;

/** The fields that queries and subscriptions share. */
export function readFields(define: Definer, entity: Entity, runtime: Runtime): Roots {
  const { roots, types, relation } = entity;
  const args = listArgs(entity);
  return {
    [roots.list]: { type: `[${types.row}!]!`, description: relation.description, args, tag: { reads: 1 }, resolve: resolveList(entity, runtime) },
    ...named(roots.byKey, () => ({ type: types.row, args: keyArgs(entity), tag: { reads: 1 }, resolve: resolveByKey(entity, runtime) })),
    [roots.aggregate]: { type: `${types.aggregate}!`, args, resolve: resolveAggregate(entity, runtime) },
    ...named(roots.nearest, () => nearestField(define, entity, runtime)),
  };
}

export function connectionFields(define: Definer, entity: Entity, runtime: Runtime): Roots {
  const { roots, types, relation } = entity;
  return named(roots.connection, () => {
    const options = { tag: { relation } };
    define.object(types.edge, options, { cursor: { type: 'String!' }, node: { type: `${types.row}!` } });
    define.object(types.connection, options, {
      edges: { type: `[${types.edge}!]!`, resolve: (page: PageSource) => page.edges() },
      pageInfo: { type: 'PageInfo!', resolve: (page: PageSource) => page },
      totalCount: { type: 'Int!', description: 'The rows of all pages.', tag: { reads: 1 }, resolve: (page: PageSource) => page.total() },
    });
    return {
      type: `${types.connection}!`,
      description: `Pages through "${entity.name}" by cursor.`,
      args: { ...filterArgs(entity), first: 'Int', after: 'String', last: 'Int', before: 'String' },
      tag: { reads: 1 },
      resolve: resolveConnection(entity, runtime),
    };
  });
}

export function changesFields(define: Definer, entity: Entity, runtime: Runtime): Roots {
  const { roots, types, relation } = entity;
  return named(roots.changes, () => {
    const type = `[${types.row}!]!`;
    define.object(types.changes_batch, { tag: { relation } }, {
      reset: { type: 'Boolean!', description: 'Drop what you hold: a snapshot follows as `inserted`.' },
      inserted: { type },
      updated: { type, description: 'The new rows.' },
      deleted: { type, description: 'The old rows.' },
      cursor: { type: 'String', description: 'Ends a consistent point, from which `after` resumes. Null while more follows.' },
    });
    return {
      type: `${types.changes_batch}!`,
      description: `Streams the changes to "${entity.name}".`,
      args: { where: types.bool_exp, after: 'String', snapshot: { type: 'Boolean', defaultValue: true } },
      tag: { changes: changesField(entity, runtime) },
      resolve: resolveChanges(entity, runtime),
    };
  });
}

function nearestField(define: Definer, entity: Entity, runtime: Runtime): FieldSpec {
  const { types, relation, keyFields } = entity;
  define.enum(types.vector_column, {}, vectorFields(entity).map(({ name }) => name));
  define.object(types.neighbor, { tag: { relation } }, {
    distance: { type: 'Float!' },
    node: { type: `${types.row}!` },
    index: { type: 'String', description: 'The index that served the search; null for a scan.' },
  });
  return {
    type: `[${types.neighbor}!]!`,
    description: `The rows of "${entity.name}" that are nearest to a vector, nearest first.`,
    args: {
      vector: 'vector',
      like: keyFields && { type: types.pk_columns_input, description: 'Searches from this stored row, and leaves it out.' },
      column: { type: types.vector_column, description: 'Needed only where there are several.' },
      metric: { type: 'vector_metric', description: "Default: the index's, else L2." },
      where: types.bool_exp,
      max_distance: 'Float',
      limit: { type: 'Int', defaultValue: 10 },
      hint: 'vector_hint',
    },
    tag: { reads: 1 },
    resolve: resolveNearest(entity, runtime),
  };
}
