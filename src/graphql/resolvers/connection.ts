import type { Access } from '../../access/policy.js';
import type { Entity } from '../../catalog/model.js';
import { allRows, type Order, type PagePlan } from '../../plan/read.js';
import type { TextRow } from '../../values/text-row.js';
import type { Run, Runtime } from '../execution/run.js';
import { cursorsFor } from '../plans/cursors.js';
import { badInput, visibleRows } from '../plans/filter.js';
import { requireFilterVariables } from '../plans/missing-variables.js';
import { defaultOrder, orderedColumn, thenBy } from '../plans/order.js';
import { countArgument, givenOrder } from '../plans/row-set.js';
import type { Row } from '../plans/row-shape.js';
import type { Resolver } from '../schema/define.js';
import type { Weight } from '../plans/weight.js';
import { readingRoot, rowsAt } from './root.js';

type Side = 'after' | 'before';

/** What a connection and its `pageInfo` resolve from. Each part is read when it is first asked for. */
export interface PageSource {
  edges(): Promise<{ readonly cursor: string; readonly node: Row }[]>;
  hasMore(side: Side): Promise<boolean>;
  total(): Promise<number>;
}

export function resolveConnection(entity: Entity, runtime: Runtime): Resolver {
  const { relation } = entity;
  const shapeAt = rowsAt(entity, 'edges', 'node');

  return readingRoot(entity, runtime, (args, run, info): PageSource => {
    requireFilterVariables(info);
    const [first, last] = [countArgument(args, 'first'), countArgument(args, 'last')];
    if (first !== null && last !== null) throw badInput('Give first or last, not both.');
    const { columns, weight, toRow } = shapeAt(info, run);
    const where = visibleRows(entity, args['where'], run.access);
    const orderBy = totalOrder(entity, givenOrder(entity, args, run, info), run.access);
    const cursors = cursorsFor(entity, orderBy);
    const bounds = {
      after: cursors.read(args['after'], 'after'),
      before: cursors.read(args['before'], 'before'),
    };
    const plan = { relation, columns, where, orderBy, ...bounds };
    const heading: Side = last === null ? 'after' : 'before';
    const page = once(() => fetchPage(run, plan, heading, first ?? last, weight));
    const edges = once(async () =>
      (await page()).rows.map(({ row, bound }) => ({ cursor: cursors.write(bound), node: toRow(row) })),
    );

    return {
      edges,
      async hasMore(side) {
        const { rows, isCut } = await page();
        if (side === heading && isCut) return true;
        if (bounds[side === 'after' ? 'before' : 'after'] === null) return false;
        // A cursor closed this side: look past the outermost row, or with no rows past the other cursor.
        const from = rows.at(side === 'after' ? -1 : 0)?.bound ?? bounds[side];
        const probe = { ...plan, columns: [], after: null, before: null, [side]: from, limit: 1 };
        return (
          (await run.read((reader) => reader.page(side === 'after' ? probe : flipped(probe)))).length > 0
        );
      },
      total: once(async () => {
        const aggregates = [{ kind: 'count', columns: [], distinct: false } as const];
        return Number(
          (await run.read((reader) => reader.aggregate({ ...allRows(relation, where), aggregates })))[0],
        );
      }),
    };
  });
}

function fetchPage(
  run: Run,
  plan: Omit<PagePlan, 'limit'>,
  heading: Side,
  size: number | null,
  weight: Weight,
): Promise<{ rows: { row: TextRow; bound: TextRow }[]; isCut: boolean }> {
  return run.read(async (reader, room) => {
    const forward = { ...plan, limit: Math.min(size ?? Infinity, room) + 1 };
    const found = await reader.page(heading === 'after' ? forward : flipped(forward));
    const rows = found.slice(0, size ?? Infinity);
    run.count(
      rows.map(({ row }) => row),
      weight,
    );
    return { rows: heading === 'after' ? rows : rows.reverse(), isCut: found.length > rows.length };
  });
}

/** A cursor spells out the values that it is ordered by, so all of them must be the caller's to read. */
function totalOrder(entity: Entity, given: readonly Order[], access: Access): Order[] {
  access.requireColumns(entity, entity.key!);
  if (given.length > 0) return thenBy(given, entity.key!);
  const readable = access.columns(entity);
  const order = defaultOrder(entity);
  const isSecret = order
    .map(orderedColumn)
    .some((column) => readable?.has(column!) === false || entity.config.omit?.includes(column!.name));
  return thenBy(isSecret ? [] : order, entity.key!);
}

function flipped(plan: PagePlan): PagePlan {
  const orderBy = plan.orderBy.map(({ term, descending, nullsFirst }) => ({
    term,
    descending: !descending,
    nullsFirst: !nullsFirst,
  }));
  return { ...plan, orderBy, after: plan.before, before: plan.after };
}

function once<T>(compute: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= compute());
}
