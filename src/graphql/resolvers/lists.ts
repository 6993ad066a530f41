import type { Entity } from '../../catalog/model.js';
import { allOf } from '../../plan/filter.js';
import { allRows } from '../../plan/read.js';
import type { Runtime } from '../execution/run.js';
import { aggregateNeedsOf, forAggregates } from '../plans/aggregates.js';
import { keyFilter } from '../plans/filter.js';
import { rowSetOf } from '../plans/row-set.js';
import type { Resolver } from '../schema/define.js';
import { fetchRows, readingRoot, rowsAt } from './root.js';

export function resolveList(entity: Entity, runtime: Runtime): Resolver {
  const shapeAt = rowsAt(entity);
  return readingRoot(entity, runtime, (args, run, info) =>
    fetchRows(run, rowSetOf(entity, args, run, info), shapeAt(info, run)),
  );
}

export function resolveByKey(entity: Entity, runtime: Runtime): Resolver {
  const shapeAt = rowsAt(entity);
  return readingRoot(entity, runtime, (args, run, info) => {
    const where = allOf(keyFilter(entity, args, run.access), run.access.rows(entity));
    return fetchRows(run, { ...allRows(entity.relation, where), limit: 1 }, shapeAt(info, run)).then(
      ([row]) => row ?? null,
    );
  });
}

export function resolveAggregate(entity: Entity, runtime: Runtime): Resolver {
  const needsOf = aggregateNeedsOf(entity);
  return readingRoot(entity, runtime, async (args, run, info) => {
    const rows = rowSetOf(entity, args, run, info);
    const { aggregates, shape, toTotals } = needsOf(info, run.access);
    const [values, nodes] = await Promise.all([
      aggregates.length > 0
        ? run.read((reader) => reader.aggregate({ ...forAggregates(rows), aggregates }))
        : null,
      shape ? fetchRows(run, rows, shape) : [],
    ]);
    return { aggregate: toTotals(values), nodes };
  });
}
