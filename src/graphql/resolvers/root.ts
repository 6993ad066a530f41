import type { GraphQLResolveInfo } from 'graphql';
import type { Entity } from '../../catalog/model.js';
import type { RowSet } from '../../plan/read.js';
import { runOf, type Run, type Runtime } from '../execution/run.js';
import { lookAhead } from '../plans/look-ahead.js';
import { shapeOf, type Row, type RowShape } from '../plans/row-shape.js';
import type { Args, Resolver } from '../schema/define.js';

/** A root field that reads `entity`. It refuses a caller whom no rule lets select. */
export function readingRoot(
  entity: Entity,
  runtime: Runtime,
  resolve: (args: Args, run: Run, info: GraphQLResolveInfo, rootValue: unknown) => unknown,
): Resolver<unknown> {
  return (rootValue, args, context, info) => {
    const run = runOf(context, info, runtime);
    run.access.requireRows(entity);
    return resolve(args, run, info, rootValue);
  };
}

/** The shape of the rows that a field selects at `path` below itself. It refuses columns that the caller may not read. */
export function rowsAt(entity: Entity, ...path: string[]): (info: GraphQLResolveInfo, run: Run) => RowShape {
  const shapeAt = lookAhead((nodes, below, info) =>
    shapeOf(entity, below(path.reduce((found, name) => below(found, name), nodes)), info),
  );
  return (info, run) => {
    const shape = shapeAt(info);
    run.access.requireColumns(entity, shape.shown);
    return shape;
  };
}

export function fetchRows(run: Run, rows: RowSet, { columns, weight, toRow }: RowShape): Promise<Row[]> {
  return run.read(async (reader, room) => {
    const found = await reader.select({
      ...rows,
      columns,
      limit: Math.min(rows.limit ?? Infinity, room + 1),
    });
    run.count(found, weight);
    return found.map(toRow);
  });
}
