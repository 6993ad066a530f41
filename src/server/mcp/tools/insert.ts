import { z } from 'zod';
import type { Data } from '../agent.js';
import { Allowance } from '../allowance.js';
import { operationOn, requireRoot, selectionOf } from '../operations.js';
import { columns, defineTool, object, relation } from './tool.js';

export const insert = defineTool({
  name: 'insert',
  description: 'Inserts one row or many into a table, all or none, and returns them as stored.',
  effect: 'inserts',
  input: z.strictObject({
    relation,
    rows: z
      .union([z.array(object).min(1), object])
      .describe('Column names to values. A column that is left out takes its default.'),
    columns: columns.describe('The columns to return. Default: all but vectors.'),
  }),
  async run(input, { agent }) {
    const entity = agent.entity(input.relation);
    const field = requireRoot(
      entity,
      entity.roots.insert,
      'takes no inserts. Insert into a table that it reads.',
    );
    const returned = agent.mayRead(entity)
      ? `returning { ${selectionOf(agent, entity, input.columns)} }`
      : '';
    const request = operationOn(
      agent,
      'mutation',
      field,
      { objects: [input.rows].flat() },
      `affected_rows ${returned}`,
    );
    const { affected_rows, returning = [] } = await agent.run<{ affected_rows: number; returning?: Data[] }>(
      request,
    );
    const rows = new Allowance(agent.settings).take(returning);
    return { inserted: affected_rows, rows, more: rows.length < returning.length };
  },
});
