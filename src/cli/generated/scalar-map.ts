import { isScalarType, isSpecifiedScalarType, type GraphQLSchema } from 'graphql';

const exactNumber = { input: 'string | number', output: 'string' };

/** Every other scalar travels as a string. */
const typeScriptTypes = new Map<string, string | typeof exactNumber>([
  ['bigint', exactNumber],
  ['numeric', exactNumber],
  ['json', 'unknown'],
  ['jsonb', 'unknown'],
  ['vector', 'number[]'],
]);

/** The `scalars` option of graphql-codegen, as JSON. */
export function printScalarMap(schema: GraphQLSchema): string {
  const entries = Object.values(schema.getTypeMap())
    .filter((type) => isScalarType(type) && !isSpecifiedScalarType(type))
    .map(({ name }) => [name, typeScriptTypes.get(name) ?? 'string']);
  return `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`;
}
