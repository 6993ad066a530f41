import { z } from 'zod';
import type { Entity } from '../../../catalog/model.js';
import { outputTypeOf } from '../../../graphql/schema/value-types.js';
import { Allowance } from '../allowance.js';
import { readableFields } from '../operations.js';
import { defineTool, relation } from './tool.js';

export const listRelations = defineTool({
  name: 'list_relations',
  description: 'Lists the tables and views that you may use. Start here.',
  effect: 'reads',
  input: z.strictObject({ offset: z.int().min(0).optional() }),
  run({ offset = 0 }, { agent }) {
    const all = agent.entities().slice(offset).map(summaryOf);
    const relations = new Allowance({ ...agent.settings, maxRows: Infinity }).take(all);
    const more = relations.length < all.length;
    return { relations, more, ...(more && { next_offset: offset + relations.length }) };
  },
});

export const describeRelation = defineTool({
  name: 'describe_relation',
  description: "Gives a table's or view's columns, key, links, vector indexes and GraphQL fields.",
  effect: 'reads',
  input: z.strictObject({ relation }),
  run(input, { agent }) {
    const entity = agent.entity(input.relation);
    const readable = agent.mayRead(entity) ? readableFields(agent, entity) : [];
    const { list, aggregate, byKey, connection, nearest, changes: _, ...mutations } = entity.roots;
    return {
      ...summaryOf(entity),
      key: entity.keyFields?.map(({ name }) => name) ?? null,
      columns: entity.fields.map((field) => ({
        name: field.name,
        type: outputTypeOf(field.type),
        nullable: field.column.nullable,
        ...(field.column.hasDefault && { has_default: true }),
        ...(!readable.includes(field) && { readable: false }),
        ...(field.type.kind === 'enum' && { values: field.type.values.map(({ name }) => name) }),
        ...(field.column.type.kind === 'vector' && {
          dimensions: field.column.type.dimensions,
          indexed_metrics: entity.relation.vectorIndexes
            .filter(({ column }) => column === field.column.name)
            .map(({ metric }) => metric),
        }),
        ...(field.column.description && { description: field.column.description }),
      })),
      links: entity.links.map(({ name, target, many }) => ({ name, to: target.name, many })),
      graphql: {
        queries: [list, byKey, aggregate, connection, nearest].filter(Boolean),
        mutations: agent.settings.writes ? Object.values(mutations).filter(Boolean) : [],
      },
    };
  },
});

function summaryOf({ name, live, relation: { kind, description } }: Entity): object {
  return { name, kind, live, ...(description && { description }) };
}
