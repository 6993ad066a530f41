import { getNamedType, type GraphQLNamedType, type GraphQLResolveInfo, type SelectionSetNode } from 'graphql';
import type { Entity } from '../../catalog/model.js';
import { tagOf } from '../api.js';
import { collectFields } from '../documents/collect-fields.js';

const leastRowWidth = 20;

/** How many rows each row of a field counts as: aliases can repeat its values many times over. */
export function weightOf({ fields, links }: Entity, info: GraphQLResolveInfo): number {
  const scope = { schema: info.schema, fragments: new Map(Object.entries(info.fragments)) };

  function aliasedIn(type: GraphQLNamedType, set: SelectionSetNode | undefined, isAliased: boolean): number {
    let count = 0;
    for (const { node, definition } of set ? collectFields(scope, type, set) : []) {
      const aliased = isAliased || node.alias !== undefined;
      if (aliased) count++;
      // A link counts its own rows.
      const tag = tagOf(definition);
      if (!(tag?.link && tag.reads))
        count += aliasedIn(getNamedType(definition.type), node.selectionSet, aliased);
    }
    return count;
  }

  const type = getNamedType(info.returnType);
  const aliased = info.fieldNodes.reduce((sum, node) => sum + aliasedIn(type, node.selectionSet, false), 0);
  return Math.max(1, Math.floor(aliased / Math.max(fields.length + links.length, leastRowWidth)));
}
