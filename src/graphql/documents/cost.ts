import { getNamedType, getNullableType, isListType, Kind, typeFromAST, valueFromASTUntyped } from 'graphql';
import type { GraphQLInputType, OperationDefinitionNode } from 'graphql';
import type { Limits } from '../../config/limits.js';
import { collectFields, type Scope, type SelectedField } from './collect-fields.js';
import { checkIntrospectionSize, isIntrospection } from './introspection-size.js';
import { limitExceeded } from './refusals.js';
import { VariableSlot, weighInput } from './weigh-input.js';

/** How many items a list is taken to have. The real number is held to `limits.rows` as it is read. */
const assumedListLength = 5;

interface VariableUse {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly defaultValue: unknown;
  count: number;
  /** The most input objects that surround it. */
  depth: number;
}

/** Throws where the operation, with these variables, is past a limit. */
export type CostCheck = (variables: Readonly<Record<string, unknown>>) => void;

/** Weighs the document now, and leaves only the variables to weigh for each request. */
export function createCostCheck(
  scope: Scope,
  operation: OperationDefinitionNode,
  rootFields: readonly SelectedField[],
  limits: Limits,
): CostCheck {
  const slots: Record<string, VariableSlot> = Object.create(null);
  const uses = (operation.variableDefinitions ?? []).map(({ variable, type, defaultValue }) => {
    const use: VariableUse = {
      name: variable.name.value,
      type: typeFromAST(scope.schema, type) as GraphQLInputType,
      defaultValue: defaultValue && valueFromASTUntyped(defaultValue),
      count: 0,
      depth: 0,
    };
    slots[use.name] = new VariableSlot((depth) => {
      use.count++;
      use.depth = Math.max(use.depth, depth);
    });
    return use;
  });

  const introspections: SelectedField[] = [];

  function weighField(field: SelectedField, times: number): number {
    const { node, definition } = field;
    let cost = times;
    for (const { name, value } of node.arguments ?? []) {
      const { type } = definition.args.find((argument) => argument.name === name.value)!;
      cost += weighInput(valueFromASTUntyped(value, slots), type, 0, limits);
    }
    if (isIntrospection(field)) introspections.push(field);
    if (!node.selectionSet || isIntrospection(field)) return cost;
    for (const child of collectFields(scope, getNamedType(definition.type), node.selectionSet)) {
      cost += weighField(child, times * itemsOf(field));
    }
    return cost;
  }

  const documentCost = rootFields.reduce((sum, field) => sum + weighField(field, 1), 0);

  return (variables) => {
    let cost = documentCost;
    const values: Record<string, unknown> = Object.create(null);
    for (const { name, type, defaultValue, count, depth } of uses) {
      values[name] = Object.hasOwn(variables, name) ? variables[name] : defaultValue;
      cost += count * weighInput(values[name], type, depth, limits);
    }
    if (Math.floor(cost) > limits.cost) {
      const problem = `The operation costs ${Math.floor(cost)}, and the limit is ${limits.cost}.`;
      throw limitExceeded('cost', problem, 'Nest fewer lists, send fewer values');
    }
    if (introspections.length > 0) checkIntrospectionSize(scope, introspections, values);
  };
}

function itemsOf({ node, definition }: SelectedField): number {
  if (!isListType(getNullableType(definition.type))) return 1;
  const limit = node.arguments?.find(({ name }) => name.value === 'limit')?.value;
  return limit?.kind === Kind.INT
    ? Math.max(1, Math.min(Number(limit.value), assumedListLength))
    : assumedListLength;
}
