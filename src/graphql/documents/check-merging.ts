import { getNamedType, GraphQLError, isLeafType, isObjectType, Kind } from 'graphql';
import type { ArgumentNode, FieldNode, ObjectFieldNode, ValueNode } from 'graphql';
import { collectFields, type Scope, type SelectedField } from './collect-fields.js';

/**
 * The specification's rule that fields of one response name can merge. graphql-js compares them pair by
 * pair, which takes minutes for a few thousand. Sameness is transitive, so this compares each with the first.
 */
export function checkMerging(scope: Scope, rootFields: readonly SelectedField[]): void {
  const calls = new Map<FieldNode, string>();

  function callOf({ node }: SelectedField): string {
    if (!calls.has(node)) calls.set(node, `${node.name.value}(${printEntries(node.arguments ?? [])})`);
    return calls.get(node)!;
  }

  function childrenOf(fields: readonly SelectedField[]): SelectedField[] {
    const children: SelectedField[] = [];
    for (const { node, definition } of fields) {
      if (node.selectionSet) collectFields(scope, getNamedType(definition.type), node.selectionSet, children);
    }
    return children;
  }

  function checkCalls(fields: readonly SelectedField[]): void {
    for (const namesakes of groupBy(fields, responseName).flatMap(byPossibleParent)) {
      requireSame(namesakes, callOf, 'they are different fields or have differing arguments');
      checkCalls(childrenOf(namesakes));
    }
  }

  function checkShapes(fields: readonly SelectedField[]): void {
    for (const namesakes of groupBy(fields, responseName)) {
      requireSame(namesakes, shapeOf, 'they return conflicting types');
      checkShapes(childrenOf(namesakes));
    }
  }

  checkCalls(rootFields);
  checkShapes(rootFields);
}

function responseName({ node }: SelectedField): string {
  return (node.alias ?? node.name).value;
}

function shapeOf({ definition: { type } }: SelectedField): string {
  return isLeafType(getNamedType(type)) ? String(type) : String(type).replace(/\w+/, '{}');
}

/** Fields of two different object types never apply together. One of an abstract type may meet any. */
function byPossibleParent(fields: readonly SelectedField[]): SelectedField[][] {
  const abstract = fields.filter(({ parent }) => !isObjectType(parent));
  const concrete = groupBy(
    fields.filter(({ parent }) => isObjectType(parent)),
    ({ parent }) => parent.name,
  );
  return concrete.length === 0 ? [abstract] : concrete.map((group) => [...group, ...abstract]);
}

function requireSame(
  fields: readonly SelectedField[],
  describe: (field: SelectedField) => string,
  reason: string,
): void {
  if (fields.length < 2) return;
  const first = fields[0]!;
  const expected = describe(first);
  const other = fields.find((field) => describe(field) !== expected);
  if (!other) return;
  throw new GraphQLError(
    `Fields "${responseName(first)}" conflict because ${reason}. Use different aliases to fetch both.`,
    { nodes: [first.node, other.node] },
  );
}

function groupBy(
  fields: readonly SelectedField[],
  keyOf: (field: SelectedField) => string,
): SelectedField[][] {
  const groups = new Map<string, SelectedField[]>();
  for (const field of fields) {
    const group = groups.get(keyOf(field));
    if (group) group.push(field);
    else groups.set(keyOf(field), [field]);
  }
  return [...groups.values()];
}

function printEntries(entries: readonly (ArgumentNode | ObjectFieldNode)[]): string {
  return entries
    .map(({ name, value }) => `${name.value}:${printValue(value)}`)
    .sort()
    .join();
}

function printValue(value: ValueNode): string {
  switch (value.kind) {
    case Kind.OBJECT:
      return `{${printEntries(value.fields)}}`;
    case Kind.LIST:
      return `[${value.values.map(printValue).join()}]`;
    case Kind.VARIABLE:
      return `$${value.name.value}`;
    case Kind.STRING:
      return JSON.stringify(value.value);
    case Kind.NULL:
      return 'null';
    default:
      return String(value.value);
  }
}
