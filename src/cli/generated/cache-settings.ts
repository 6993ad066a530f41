import { isIntrospectionType, isObjectType, type GraphQLSchema } from 'graphql';
import type { Model } from '../../catalog/model.js';

const helpers = `type Row = Readonly<Record<string, unknown>>;

// A row that was selected without its whole key stays inside its parent.
const hasKey = (row: Row, key: string[]): boolean => key.every((field) => row[field] != null);

const apolloKey = (...key: string[]) => ({ keyFields: (row: Row) => hasKey(row, key) && key });

const urqlKey =
  (...key: string[]) =>
  (row: Row): string | null => {
    if (!hasKey(row, key)) return null;
    const values = key.map((field) => row[field]);
    return values.length === 1 && typeof values[0] !== 'object' ? String(values[0]) : JSON.stringify(values);
  };
`;

/**
 * Both caches would take any `id` field for an identity: half of a key, a view's repeated id, even
 * `max { id }`. So every object type is listed, and only rows with a key are normalised.
 */
export function printCacheSettings(schema: GraphQLSchema, { entities }: Model): string {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const names = Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type) && !isIntrospectionType(type) && !roots.includes(type))
    .map(({ name }) => name);
  const keys = new Map(
    entities.map(({ types, keyFields }) => [types.row, keyFields?.map(({ name }) => `'${name}'`).join(', ')]),
  );
  // Two selections of one aggregate describe the same thing, so the second need not evict the first.
  const mergeable = new Set(
    entities.flatMap(({ types }) =>
      Object.entries(types).flatMap(([role, name]) =>
        /^(aggregate|connection)$|_fields$/.test(role) ? name : [],
      ),
    ),
  );

  const apollo = (name: string): string =>
    keys.get(name)
      ? `apolloKey(${keys.get(name)})`
      : `{ keyFields: false${mergeable.has(name) ? ', merge: true' : ''} }`;
  const urql = (name: string): string => (keys.get(name) ? `urqlKey(${keys.get(name)})` : '() => null');
  const entries = (print: (name: string) => string): string =>
    names.map((name) => `  ${name}: ${print(name)},\n`).join('');

  return [
    '// Written by `viewtide generate`. Do not edit.\n',
    ...([...keys.values()].some(Boolean) ? [helpers] : []),
    `/** Apollo Client: \`new InMemoryCache({ typePolicies })\` */\nexport const typePolicies = {\n${entries(apollo)}} as const;\n`,
    `/** urql Graphcache: \`cacheExchange({ keys })\` */\nexport const keys = {\n${entries(urql)}};\n`,
  ].join('\n');
}
