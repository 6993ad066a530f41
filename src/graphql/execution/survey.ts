import { getNamedType, Kind, valueFromASTUntyped } from 'graphql';
import type { DocumentNode, FragmentDefinitionNode, GraphQLSchema, OperationDefinitionNode } from 'graphql';
import { tagOf } from '../api.js';
import { collectFields, type SelectedField } from '../documents/collect-fields.js';

/** A selected field and its place in the response. */
export interface Place extends SelectedField {
  readonly path: readonly string[];
}

/** What an operation's text says, whatever its variables and caller. */
export interface Survey {
  readonly operation: OperationDefinitionNode;
  /** All its fields, through fragments; null where they are too many to list. */
  readonly places: readonly Place[] | null;
  /** The most reader calls that it can make. */
  readonly reads: number;
  /** The variables' default values, as written. */
  readonly defaults: Readonly<Record<string, unknown>>;
}

const maxPlaces = 1000;

/** Arguments that cost a further read: of the row to search from, or of what lies beyond a cursor. */
const lookUps = new Set(['like', 'after', 'before']);

export function surveyOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Survey {
  const fragments = new Map<string, FragmentDefinitionNode>();
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node);
  const scope = { schema, fragments };
  const places: Place[] = [];
  let reads = 0;

  function visit(field: SelectedField, above: readonly string[], belowOwnField: boolean): void {
    const { node, definition } = field;
    const path = [...above, (node.alias ?? node.name).value];
    if (places.push({ ...field, path }) > maxPlaces || node.name.value.startsWith('__')) return;
    const tag = tagOf(definition);
    // A user's own field may give its rows at several times.
    const isRepeated = belowOwnField || node.arguments?.some(({ name }) => lookUps.has(name.value));
    reads += (tag?.reads ?? 0) * (isRepeated ? 2 : 1);
    if (!node.selectionSet) return;
    for (const child of collectFields(scope, getNamedType(definition.type), node.selectionSet))
      visit(child, path, belowOwnField || !tag);
  }

  const root = schema.getRootType(operation.operation);
  if (root) for (const field of collectFields(scope, root, operation.selectionSet)) visit(field, [], false);
  const defaults = (operation.variableDefinitions ?? []).flatMap(({ variable, defaultValue }) =>
    defaultValue ? [[variable.name.value, valueFromASTUntyped(defaultValue)]] : [],
  );
  const isListed = places.length <= maxPlaces;
  return {
    operation,
    places: isListed ? places : null,
    reads: isListed ? reads : Infinity,
    defaults: Object.fromEntries(defaults),
  };
}
