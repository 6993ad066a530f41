import {
  isInterfaceType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql';
import type { FieldNode, GraphQLField, GraphQLNamedType, GraphQLSchema, SelectionSetNode } from 'graphql';
import type { Fragments } from './check-size.js';

/** A document that is known to name only fields, types and fragments that exist. */
export interface Scope {
  readonly schema: GraphQLSchema;
  readonly fragments: Fragments;
}

export interface SelectedField {
  readonly node: FieldNode;
  readonly parent: GraphQLNamedType;
  readonly definition: GraphQLField<unknown, unknown>;
}

const metaFields = new Map(
  [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef].map((field) => [field.name, field]),
);

/** The fields of one level, through its fragments. */
export function collectFields(
  scope: Scope,
  parent: GraphQLNamedType,
  { selections }: SelectionSetNode,
  fields: SelectedField[] = [],
): SelectedField[] {
  for (const node of selections) {
    if (node.kind === Kind.FIELD) {
      const own =
        isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
      fields.push({ node, parent, definition: own ?? metaFields.get(node.name.value)! });
    } else {
      const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : scope.fragments.get(node.name.value)!;
      const type = fragment.typeCondition ? scope.schema.getType(fragment.typeCondition.name.value)! : parent;
      collectFields(scope, type, fragment.selectionSet, fields);
    }
  }
  return fields;
}
