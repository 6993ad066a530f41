import { z } from 'zod';
import type { Agent, Data } from '../agent.js';
import { pageOf } from '../allowance.js';
import { operationOn, requireRoot, selectionOf } from '../operations.js';
import { columns, defineTool, object, relation, where } from './tool.js';

export const query = defineTool({
  name: 'query',
  description:
    'Reads rows of a table or view. Where "more" is true, call again with "next_offset" as offset.',
  effect: 'reads',
  input: z.strictObject({
    relation,
    columns,
    where,
    order_by: z
      .union([z.array(object), object])
      .optional()
      .describe('Such as [{"score": "desc"}]. Default: the view\'s own order, or the key.'),
    limit: z.int().min(1).optional(),
    offset: z.int().min(0).optional(),
  }),
  async run({ relation: name, columns: wanted, limit = Infinity, ...args }, { agent }) {
    const entity = agent.entity(name);
    const maxRows = Math.min(limit, agent.settings.maxRows);
    const selection = selectionOf(agent, entity, wanted);
    const request = operationOn(
      agent,
      'query',
      entity.roots.list,
      { ...args, limit: maxRows + 1 },
      selection,
    );
    const page = pageOf(await agent.run<Data[]>(request), { ...agent.settings, maxRows });
    return { ...page, ...(page.more && { next_offset: (args.offset ?? 0) + page.rows.length }) };
  },
});

export const nearest = defineTool({
  name: 'nearest',
  description:
    'Finds the rows whose vectors are nearest to a vector, or to that of a stored row. Nearest first.',
  effect: 'reads',
  input: z.strictObject({
    relation,
    vector: z.array(z.number()).optional().describe('Give this or "like".'),
    like: object.optional().describe('The key of a stored row to search from, such as {"id": 7}.'),
    column: z.string().optional().describe('The vector column, where there are several.'),
    metric: z
      .enum(['L2', 'COSINE', 'L1', 'INNER_PRODUCT'])
      .optional()
      .describe("Default: the index's, else L2."),
    where,
    max_distance: z.number().optional(),
    limit: z.int().min(1).optional().describe('Default: 10.'),
    columns,
  }),
  async run({ relation: name, columns: wanted, limit = 10, ...args }, { agent }) {
    const entity = agent.entity(name);
    const field = requireRoot(entity, entity.roots.nearest, 'has no vector column. Call query instead.');
    const selection = `distance row: node { ${selectionOf(agent, entity, wanted)} }`;
    const request = operationOn(agent, 'query', field, { ...args, limit: beyond(limit, agent) }, selection);
    const { rows, more } = pageOf(await agent.run<Data[]>(request), agent.settings);
    return { neighbors: rows, more };
  },
});

/** A search always has further neighbours, so `more` means only that some of those asked for were left out. */
function beyond(limit: number, { settings }: Agent): number {
  return Math.min(limit, settings.maxRows + 1);
}
