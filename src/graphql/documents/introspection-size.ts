import { getIntrospectionQuery, getNamedType, GraphQLError, Kind, parse, valueFromASTUntyped } from 'graphql';
import type { FieldNode, GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import type { Operation } from '../api.js';
import { collectFields, type Scope, type SelectedField } from './collect-fields.js';

const wholeSchemas = 3;
const alwaysHarmlessValues = 50_000;

const wholeSizes = new WeakMap<GraphQLSchema, number>();

export function isIntrospection({ node }: SelectedField): boolean {
  return node.name.value === '__schema' || node.name.value === '__type';
}

/**
 * Tools must be able to read the schema under any limit, and its lists are as long as the database is wide.
 * So introspection is bounded by what the standard query gives, and not by cost.
 */
export function checkIntrospectionSize(
  scope: Scope,
  fields: readonly SelectedField[],
  variables: Operation['variables'],
): void {
  const most = Math.max(alwaysHarmlessValues, wholeSchemas * wholeSize(scope.schema));
  if (countValues(scope, fields, variables, most) <= most) return;
  throw new GraphQLError(
    `The introspection asks for more than ${wholeSchemas} times the whole schema. Nest fewer lists, or use fewer aliases.`,
    { extensions: { code: 'LIMIT_EXCEEDED' } },
  );
}

function wholeSize(schema: GraphQLSchema): number {
  if (!wholeSizes.has(schema)) {
    const { definitions } = parse(getIntrospectionQuery());
    const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
    const operation = definitions.find((definition) => definition.kind === Kind.OPERATION_DEFINITION)!;
    const scope = { schema, fragments: new Map(fragments.map((each) => [each.name.value, each])) };
    const fields = collectFields(scope, schema.getQueryType()!, operation.selectionSet);
    wholeSizes.set(schema, countValues(scope, fields, {}, Infinity));
  }
  return wholeSizes.get(schema)!;
}

/** Walks the schema as execution would, but builds nothing, and stops once it is past `most`. */
function countValues(
  scope: Scope,
  fields: readonly SelectedField[],
  variables: Operation['variables'],
  most: number,
): number {
  const info = { schema: scope.schema } as GraphQLResolveInfo;
  const plans = new Map<FieldNode, { args: object; children: SelectedField[] }>();
  let values = 0;

  function count({ node, definition }: SelectedField, source: unknown): void {
    values++;
    if (!node.selectionSet || values > most) return;
    if (!plans.has(node)) {
      const name = node.arguments?.find((argument) => argument.name.value === 'name');
      const typeName = name && valueFromASTUntyped(name.value, variables);
      plans.set(node, {
        args: { includeDeprecated: true, name: typeof typeName === 'string' ? typeName : '' },
        children: collectFields(scope, getNamedType(definition.type), node.selectionSet),
      });
    }
    const { args, children } = plans.get(node)!;
    const found = definition.resolve!(source, args, undefined, info) ?? [];
    for (const item of Array.isArray(found) ? found : [found]) {
      if (values > most) return;
      for (const child of children) count(child, item);
    }
  }

  for (const field of fields) count(field, undefined);
  return values;
}
