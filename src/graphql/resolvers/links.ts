import DataLoader from 'dataloader';
import type { GraphQLResolveInfo } from 'graphql';
import type { Entity, Link } from '../../catalog/model.js';
import { allRows, type Parents, type RowSet } from '../../plan/read.js';
import { runOf, type Run, type Runtime } from '../execution/run.js';
import { aggregateNeedsOf, forAggregates } from '../plans/aggregates.js';
import { thenBy, tieBreakers } from '../plans/order.js';
import { rowSetOf } from '../plans/row-set.js';
import { linkKey, type Row, type RowShape } from '../plans/row-shape.js';
import type { Args, Resolver } from '../schema/define.js';
import { rowsAt } from './root.js';

/** All the parents at one place in the response. */
interface Batch {
  readonly run: Run;
  readonly args: Args;
  readonly info: GraphQLResolveInfo;
  /** Each key once. */
  readonly parents: Parents;
  /** For each parent, the index of its key; -1 where it has none. */
  readonly slots: readonly number[];
}

export function resolveLink(entity: Entity, link: Link, runtime: Runtime): Resolver<Row> {
  const { target, many } = link;
  const shapeAt = rowsAt(target);
  return batched(entity, link, runtime, many ? [] : null, async (batch) => {
    const { args, run, info } = batch;
    const lists = await fetchLists(
      batch,
      many ? rowSetOf(target, args, run, info) : linkedRow(link, run),
      shapeAt(info, run),
    );
    return many ? lists : lists.map(([row]) => row ?? null);
  });
}

export function resolveLinkAggregate(entity: Entity, link: Link, runtime: Runtime): Resolver<Row> {
  const needsOf = aggregateNeedsOf(link.target);
  return batched(entity, link, runtime, { aggregate: null, nodes: [] }, async (batch) => {
    const { args, run, info, parents, slots } = batch;
    const rows = rowSetOf(link.target, args, run, info);
    const { aggregates, shape, toTotals } = needsOf(info, run.access);
    const isNeeded = aggregates.length > 0 && parents.keys.length > 0;
    const [values, lists] = await Promise.all([
      isNeeded
        ? run.read((reader) => reader.aggregateEach({ ...forAggregates(rows), aggregates }, parents))
        : [],
      shape ? fetchLists(batch, rows, shape) : [],
    ]);
    return slots.map((slot, index) => ({
      aggregate: toTotals(values[slot] ?? null),
      nodes: lists[index] ?? [],
    }));
  });
}

function linkedRow({ target, unique }: Link, { access }: Run): RowSet {
  const rows = allRows(target.relation, access.rows(target));
  return unique ? rows : { ...rows, orderBy: thenBy([], tieBreakers(target, access)), limit: 1 };
}

/** One list for each parent. A row that several parents share counts once for each. */
async function fetchLists(
  { run, parents, slots }: Batch,
  rows: RowSet,
  { columns, weight, toRow }: RowShape,
): Promise<Row[][]> {
  if (parents.keys.length === 0) return slots.map(() => []);
  return run.read(async (reader, room) => {
    const found = await reader.selectEach({ ...rows, columns }, parents, room);
    for (const slot of slots) run.count(found[slot] ?? [], weight);
    const lists = found.map((list) => list.map(toRow));
    return slots.map((slot) => lists[slot] ?? []);
  });
}

/** `load` runs once for all the parents of a level, and gives one value for each. */
function batched(
  entity: Entity,
  link: Link,
  runtime: Runtime,
  empty: unknown,
  load: (batch: Batch) => Promise<unknown[]>,
): Resolver<Row> {
  async function loadAll(
    rows: readonly Row[],
    run: Run,
    args: Args,
    info: GraphQLResolveInfo,
  ): Promise<unknown[]> {
    try {
      const keys: string[][] = [];
      const known = new Map<string, number>();
      const slots = rows.map((row) => {
        const key = linkKey(entity, link, row);
        if (!key) return -1;
        // No text of the database holds a NUL.
        const id = key.length === 1 ? key[0]! : key.join('\0');
        if (!known.has(id)) known.set(id, keys.push(key) - 1);
        return known.get(id)!;
      });
      return await load({ run, args, info, slots, parents: { on: link.on, keys } });
    } catch (error) {
      if (!run.session) throw error;
      // The executor answers with the failure alone, so one parent is enough to report it.
      const failure = run.fail(error);
      return rows.map((_, index) => (index === 0 ? failure : empty));
    }
  }

  return (row, args, context, info) => {
    const run = runOf(context, info, runtime);
    let loader = run.loaders.get(info.fieldNodes) as DataLoader<Row, unknown> | undefined;
    if (!loader) {
      loader = new DataLoader((rows) => loadAll(rows, run, args, info), { cache: false });
      run.loaders.set(info.fieldNodes, loader);
    }
    return loader.load(row);
  };
}
