import { GraphQLSchema, validateSchema, type GraphQLFieldResolver } from 'graphql';
import type { Entity, Link, Model } from '../../catalog/model.js';
import { ConfigError } from '../../support/errors.js';
import { createBuilder, type Builder, type Extend } from '../builder.js';
import type { Runtime } from '../execution/run.js';
import { defineAggregateTypes } from './aggregate-types.js';
import { createDefiner } from './define.js';
import { changesFields, connectionFields, readFields } from './read-fields.js';
import { defineRowTypes } from './row-types.js';
import { defineSharedTypes } from './shared-types.js';
import { defineValueTypes } from './value-types.js';
import { isInsertable, writeFields } from './write-fields.js';

export interface SchemaOptions {
  readonly extend?: Extend | undefined;
  /** Becomes the `subscribe` of every generated subscription field. */
  readonly subscribe?: GraphQLFieldResolver<unknown, unknown> | undefined;
}

export function buildSchema(model: Model, runtime: Runtime, { extend, subscribe }: SchemaOptions): GraphQLSchema {
  const builder = createBuilder();
  const define = createDefiner(builder);
  builder.queryType({});
  builder.mutationType({});
  builder.subscriptionType({});
  defineValueTypes(define, model);
  defineSharedTypes(define, model);

  const listed = new Set(model.entities.flatMap(({ links }) => links.filter(({ many }) => many).map(({ target }) => target)));
  const nested = new Map<Entity, Link[]>(model.entities.map((entity) => [entity, []]));
  for (const { links, roots } of model.entities) {
    if (roots.insert) for (const link of links.filter(isInsertable)) nested.get(link.target)!.push(link);
  }

  for (const entity of model.entities) {
    defineRowTypes(define, entity, runtime);
    defineAggregateTypes(define, entity, listed.has(entity));
    const reads = readFields(define, entity, runtime);
    define.root('query', { ...reads, ...connectionFields(define, entity, runtime) });
    define.root('mutation', writeFields(define, entity, nested.get(entity)!, runtime));
    if (entity.live) {
      const fields = Object.entries({ ...reads, ...changesFields(define, entity, runtime) });
      define.root('subscription', Object.fromEntries(fields.map(([name, field]) => [name, { ...field, subscribe }])));
    }
  }
  return extend ? extendSchema(builder, extend) : toSchema(builder);
}

function extendSchema(builder: Builder, extend: Extend): GraphQLSchema {
  try {
    extend(builder);
    const schema = toSchema(builder);
    const [problem] = validateSchema(schema);
    if (problem) throw problem;
    return schema;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new ConfigError(`extend: ${reason} \`viewtide status\` lists the generated names.`, { cause });
  }
}

/** Mutation and Subscription are declared so that `extend` can add to them, but GraphQL allows no empty type. */
function toSchema(builder: Builder): GraphQLSchema {
  const schema = builder.toSchema({ sortSchema: false });
  const roots = [schema.getMutationType()!, schema.getSubscriptionType()!];
  const [mutation, subscription] = roots.map((root) => (Object.keys(root.getFields()).length > 0 ? root : undefined));
  if (mutation && subscription) return schema;
  const config = schema.toConfig();
  const types = config.types.filter((type) => !roots.some((root) => root === type));
  return new GraphQLSchema({ ...config, types, mutation, subscription });
}
