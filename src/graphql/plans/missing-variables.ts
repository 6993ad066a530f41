import { getNamedType, isInputObjectType, Kind } from 'graphql';
import type { FieldNode, GraphQLInputType, GraphQLResolveInfo, ValueNode } from 'graphql';
import { tagOf } from '../api.js';
import { badInput } from './filter.js';

const needed = new WeakMap<FieldNode, readonly string[]>();

/**
 * GraphQL drops an input field whose variable is absent, which would widen a filter unseen. So an
 * operand must be given, and in a mutation so must every other part of a filter.
 */
export function requireFilterVariables(info: GraphQLResolveInfo): void {
  const node = info.fieldNodes[0]!;
  if (!needed.has(node)) needed.set(node, variablesNeededBy(node, info));
  for (const name of needed.get(node)!) {
    if (!Object.hasOwn(info.variableValues, name)) {
      throw badInput(
        `The filter uses $${name}, which was not given. Give it a value, or leave the condition out.`,
      );
    }
  }
}

function variablesNeededBy(
  field: FieldNode,
  { parentType, fieldName, schema }: GraphQLResolveInfo,
): string[] {
  const isMutation = parentType === schema.getMutationType();
  const names: string[] = [];

  function visit(node: ValueNode, type: GraphQLInputType | undefined, inOperand: boolean): void {
    const named = getNamedType(type);
    const filter = named && tagOf(named)?.filter;
    if (node.kind === Kind.VARIABLE && (inOperand || (isMutation && filter))) names.push(node.name.value);
    if (node.kind === Kind.LIST) for (const item of node.values) visit(item, type, inOperand);
    if (node.kind !== Kind.OBJECT) return;
    for (const { name, value } of node.fields) {
      visit(
        value,
        isInputObjectType(named) ? named.getFields()[name.value]?.type : undefined,
        inOperand || filter === 'value',
      );
    }
  }

  const { args } = parentType.getFields()[fieldName]!;
  for (const { name, value } of field.arguments ?? [])
    visit(value, args.find((arg) => arg.name === name.value)?.type, false);
  return names;
}
