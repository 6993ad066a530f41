import type { Entity } from '../../catalog/model.js';
import { lists } from '../../live/streams/stream-spec.js';
import type { ChangesField, ChangesValue } from '../api.js';
import type { Runtime } from '../execution/run.js';
import { visibleRows } from '../plans/filter.js';
import { lookAhead } from '../plans/look-ahead.js';
import { requireFilterVariables } from '../plans/missing-variables.js';
import { linkColumns, shapeFor, shapeOf } from '../plans/row-shape.js';
import type { Resolver } from '../schema/define.js';
import { readingRoot } from './root.js';

export function changesField(entity: Entity, { policy }: Runtime): ChangesField {
  const { relation, fields, key, links } = entity;
  const { columns, toRow } = shapeFor(fields, [...(key ?? []), ...linkColumns(links)]);
  return {
    relation,
    columns,
    key,
    toRow,
    filter(where, caller) {
      const access = policy(caller);
      access.requireRows(entity);
      return visibleRows(entity, where, access);
    },
  };
}

/** The batch is the root value. This refuses what the field `t` would. */
export function resolveChanges(entity: Entity, runtime: Runtime): Resolver {
  const shapeAt = lookAhead((nodes, below, info) => shapeOf(entity, below(below(nodes)), info));
  return readingRoot(entity, runtime, (_args, run, info, batch) => {
    requireFilterVariables(info);
    const { shown, weight } = shapeAt(info);
    run.access.requireColumns(entity, shown);
    // No row may stop a stream that shows it once in each list, so only further copies count.
    run.countBytes(
      ((batch as ChangesValue | undefined)?.size ?? 0) * Math.max(0, weight.repeats - lists.length),
    );
    return batch;
  });
}
