import { GraphQLSchema, validateSchema } from 'graphql';
import type { Entity, Link, Model } from '../../catalog/model.js';
import { ConfigError } from '../../support/errors.js';
import { createBuilder, type Builder, type Extend } from '../builder.js';
import type { Runtime } from '../execution/run.js';
import { defineAggregateTypes } from './aggregate-types.js';
import { unsupported } from '../plans/values.js';
import { createDefiner } from './define.js';
import { changesFields, connectionFields, readFields } from './read-fields.js';
import { defineRowTypes } from './row-types.js';
import { defineSharedTypes } from './shared-types.js';
import { defineSpareScalars, defineValueTypes } from './value-types.js';
import { isInsertable, writeFields } from './write-fields.js';

export interface SchemaOptions {
  readonly extend?: Extend | undefined;
}

export function buildSchema(model: Model, runtime: Runtime, { extend }: SchemaOptions): GraphQLSchema {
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
  return extend ? extendSchema(builder, extend, defineSpareScalars(define, model)) : toSchema(builder, []);
}

/** Only a caller of graphql-js's own `subscribe` gets here. */
function subscribe(): never {
  throw unsupported(
    "Generated subscriptions run only on Viewtide's own transports. Serve them with app.attach() or app.listen().",
  );
}

function extendSchema(builder: Builder, extend: Extend, spare: readonly string[]): GraphQLSchema {
  try {
    extend(builder);
    const schema = toSchema(builder, spare);
    const [problem] = validateSchema(schema);
    if (problem) throw problem;
    return schema;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new ConfigError(`extend: ${reason} \`viewtide status\` lists the generated names.`, { cause });
  }
}

/** Mutation, Subscription and the `spare` types are declared for `extend`. Those that stay unused are left out. */
function toSchema(builder: Builder, spare: readonly string[]): GraphQLSchema {
  const schema = builder.toSchema({ sortSchema: false });
  const roots = [schema.getMutationType()!, schema.getSubscriptionType()!];
  const [mutation, subscription] = roots.map((root) => (Object.keys(root.getFields()).length > 0 ? root : undefined));
  if (mutation && subscription && spare.length === 0) return schema;
  const config = schema.toConfig();
  const types = config.types.filter((type) => !roots.some((root) => root === type) && !spare.includes(type.name));
  return new GraphQLSchema({ ...config, types, mutation, subscription });
}
