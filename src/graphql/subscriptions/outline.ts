import {
  getNamedType,
  getOperationAST,
  isInputObjectType,
  Kind,
  print,
  typeFromAST,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import type {
  DocumentNode,
  FragmentDefinitionNode,
  GraphQLNamedType,
  GraphQLSchema,
  OperationDefinitionNode,
} from 'graphql';
import type { Column, Relation } from '../../catalog/catalog.js';
import { digest } from '../../live/streams/cursors.js';
import { tagOf } from '../api.js';

/** What a subscription's document says, whatever its variables and caller. */
export interface Outline {
  /** Equal for documents that differ only in layout, names of operations and the `after` argument. */
  readonly shape: string;
  readonly operation: OperationDefinitionNode;
  readonly fragments: Readonly<Record<string, FragmentDefinitionNode>>;
  /** The variables that matter to the cohort: all that are used, but for `after`. */
  readonly variables: readonly { readonly name: string; readonly type: GraphQLNamedType }[];
  readonly relations: ReadonlySet<Relation>;
  readonly columns: ReadonlySet<Column>;
  readonly readsLinks: boolean;
  /** A user's own resolver may read any column, and the caller. */
  readonly hasOwnFields: boolean;
}

export function outlineOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operationName: string | undefined,
): Outline {
  const operation = getOperationAST(document, operationName)!;
  const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  }

  const found = {
    relations: new Set<Relation>(),
    columns: new Set<Column>(),
    readsLinks: false,
    hasOwnFields: false,
  };
  const used = new Set<string>();
  const definitions = new Set<OperationDefinitionNode | FragmentDefinitionNode>([operation]);
  const types = new TypeInfo(schema);
  const noteType = (type: GraphQLNamedType | undefined): void => {
    const relation = type && tagOf(type)?.relation;
    if (relation) found.relations.add(relation);
  };
  const visitor = visitWithTypeInfo(types, {
    Field(node) {
      if (node.name.value === '__typename') return;
      const tag = tagOf(types.getFieldDef()!);
      noteType(getNamedType(types.getType() ?? undefined));
      if (!tag) found.hasOwnFields = true;
      if (tag?.link) found.readsLinks = true;
      if (tag?.column) found.columns.add(tag.column);
    },
    Argument: (node) =>
      node.name.value === 'after' && tagOf(types.getFieldDef() ?? {})?.changes ? null : undefined,
    ObjectValue: () => noteType(getNamedType(types.getInputType() ?? undefined)),
    FragmentSpread: (node) => void definitions.add(fragments[node.name.value]!),
    Variable(node, key) {
      if (key !== 'variable') used.add(node.name.value);
    },
  });
  // The set grows as spreads are met, and the loop takes in what is added.
  const printed: string[] = [];
  for (const definition of definitions) {
    printed.push(
      print(visit(definition === operation ? { ...operation, name: undefined } : definition, visitor)),
    );
  }

  const variables = (operation.variableDefinitions ?? [])
    .map((node) => ({ name: node.variable.name.value, type: getNamedType(typeFromAST(schema, node.type)!) }))
    .filter(({ name }) => used.has(name));
  return { shape: digest(printed), operation, fragments, variables, ...found };
}

/** Adds the relations that a filter or order given as a variable reaches. */
export function addRelationsOf(value: unknown, type: GraphQLNamedType, relations: Set<Relation>): void {
  if (value === null || typeof value !== 'object' || !isInputObjectType(type)) return;
  if (Array.isArray(value)) return value.forEach((item) => addRelationsOf(item, type, relations));
  const relation = tagOf(type)?.relation;
  if (relation) relations.add(relation);
  for (const [name, inner] of Object.entries(value)) {
    addRelationsOf(inner, getNamedType(type.getFields()[name]!.type), relations);
  }
}
