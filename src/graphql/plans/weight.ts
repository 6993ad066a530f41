import { getNamedType, type GraphQLNamedType, type GraphQLResolveInfo, type SelectionSetNode } from 'graphql';
import type { Entity } from '../../catalog/model.js';
import { tagOf } from '../api.js';
import { collectFields } from '../documents/collect-fields.js';

const leastRowWidth = 20;

/** What each row of a field counts as towards the limits: aliases can repeat its values many times over. */
export interface Weight {
  readonly rows: number;
  /** The most times that one of its values is shown. */
  readonly repeats: number;
}

export function weightOf({ fields, links }: Entity, info: GraphQLResolveInfo): Weight {
  const uses = new Map<unknown, number>();
  const scope = { schema: info.schema, fragments: new Map(Object.entries(info.fragments)) };

  function aliasedIn(type: GraphQLNamedType, set: SelectionSetNode | undefined, isAliased: boolean): number {
    let count = 0;
    for (const { node, definition } of set ? collectFields(scope, type, set) : []) {
      const aliased = isAliased || node.alias !== undefined;
      if (aliased) count++;
      if (!node.selectionSet && node.name.value !== '__typename')
        uses.set(definition, (uses.get(definition) ?? 0) + 1);
      // A link counts its own rows.
      const tag = tagOf(definition);
      if (!(tag?.link && tag.reads))
        count += aliasedIn(getNamedType(definition.type), node.selectionSet, aliased);
    }
    return count;
  }

  const type = getNamedType(info.returnType);
  const aliased = info.fieldNodes.reduce((sum, node) => sum + aliasedIn(type, node.selectionSet, false), 0);
  return {
    rows: Math.max(1, Math.floor(aliased / Math.max(fields.length + links.length, leastRowWidth))),
    repeats: Math.max(1, ...uses.values()),
  };
}
