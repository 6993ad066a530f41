import { getArgumentValues, getVariableValues, GraphQLError } from 'graphql';
import type { FieldNode, GraphQLField, GraphQLSchema } from 'graphql';
import { collectFields } from 'graphql/execution/collectFields.js';
import type { Outline } from './outline.js';

/** The one field that a subscription selects. */
export interface RootField {
  readonly responseKey: string;
  readonly nodes: readonly FieldNode[];
  readonly definition: GraphQLField<unknown, unknown>;
  readonly args: Readonly<Record<string, unknown>>;
  /** Coerced. */
  readonly variables: Record<string, unknown>;
}

export function rootFieldOf(
  schema: GraphQLSchema,
  outline: Outline,
  given: Readonly<Record<string, unknown>>,
): RootField {
  const { operation, fragments } = outline;
  const { coerced: variables, errors } = getVariableValues(
    schema,
    operation.variableDefinitions ?? [],
    given,
    { maxErrors: 20 },
  );
  if (errors) throw new AggregateError(errors);
  const root = schema.getSubscriptionType()!;
  const [first, second] = collectFields(schema, fragments, variables, root, operation.selectionSet);
  const definition = first && root.getFields()[first[1][0]!.name.value];
  if (!definition || second) {
    throw new GraphQLError('A subscription must select exactly one field. Check its @skip and @include.', {
      nodes: operation,
    });
  }
  const [responseKey, nodes] = first;
  return {
    responseKey,
    nodes,
    definition,
    variables,
    args: getArgumentValues(definition, nodes[0]!, variables),
  };
}
