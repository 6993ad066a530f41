import { getDirectiveValues, GraphQLIncludeDirective, GraphQLSkipDirective, Kind } from 'graphql';
import type { FieldNode, GraphQLResolveInfo, SelectionNode } from 'graphql';

/** The fields selected directly below `nodes`; with `name`, only those of that name. */
export type Below = (nodes: readonly FieldNode[], name?: string) => FieldNode[];

/** Makes a function of a field's selection, which is computed once for each place in a document. */
export function lookAhead<T>(
  compute: (nodes: readonly FieldNode[], below: Below, info: GraphQLResolveInfo) => T,
): (info: GraphQLResolveInfo) => T {
  let known: WeakMap<FieldNode, T> | undefined;
  return (info) => {
    const { fieldNodes, fragments, variableValues } = info;
    // A node that is merged with others may be merged differently elsewhere.
    let isFixed = fieldNodes.length === 1;
    const cached = isFixed ? known?.get(fieldNodes[0]!) : undefined;
    if (cached !== undefined) return cached;

    function isIncluded(node: SelectionNode): boolean {
      if (!node.directives?.length) return true;
      isFixed = false;
      return (
        getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.['if'] !== true &&
        getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.['if'] !== false
      );
    }

    const below: Below = (nodes, name) => {
      const found: FieldNode[] = [];
      // The set grows as fragments are met, and holds each once.
      const sets = new Set(nodes.map((node) => node.selectionSet));
      for (const set of sets) {
        for (const node of set?.selections.filter(isIncluded) ?? []) {
          if (node.kind === Kind.INLINE_FRAGMENT) sets.add(node.selectionSet);
          else if (node.kind === Kind.FRAGMENT_SPREAD) sets.add(fragments[node.name.value]?.selectionSet);
          else if (name === undefined || node.name.value === name) found.push(node);
        }
      }
      return found;
    };
    const value = compute(fieldNodes, below, info);
    if (isFixed) (known ??= new WeakMap()).set(fieldNodes[0]!, value);
    return value;
  };
}
