import { not } from '../../access/operators.js';
import type { Metric } from '../../catalog/catalog.js';
import type { Entity, Field } from '../../catalog/model.js';
import { allOf, everything } from '../../plan/filter.js';
import { allRows, type NearestPlan } from '../../plan/read.js';
import type { Runtime } from '../execution/run.js';
import { badInput, keyFilter, visibleRows } from '../plans/filter.js';
import { requireFilterVariables } from '../plans/missing-variables.js';
import { countArgument } from '../plans/row-set.js';
import { toText } from '../plans/values.js';
import type { Args, Resolver } from '../schema/define.js';
import { readingRoot, rowsAt } from './root.js';

export function vectorFields({ fields }: Entity): Field[] {
  return fields.filter(({ column }) => column.type.kind === 'vector');
}

export function resolveNearest(entity: Entity, runtime: Runtime): Resolver {
  const { relation } = entity;
  const shapeAt = rowsAt(entity, 'node');

  return readingRoot(entity, runtime, (args, run, info) => {
    const { access } = run;
    requireFilterVariables(info);
    const field = searchedField(entity, args);
    const { column } = field;
    access.requireColumns(entity, [column]);
    const given = toText(field, args['vector']);
    const like = args['like'] ? keyFilter(entity, args['like'] as Args, access) : null;
    if ((given === null) === (like === null))
      throw badInput(
        entity.keyFields ? 'Give exactly one of vector and like.' : 'Give a vector to search from.',
      );
    const { columns, weight, toRow } = shapeAt(info, run);
    const limit = countArgument(args, 'limit') ?? 10;
    const plan = {
      relation,
      columns,
      column,
      where: allOf(visibleRows(entity, args['where'], access), like ? not(like) : everything),
      metric:
        (args['metric'] as Metric | null) ??
        relation.vectorIndexes.find((index) => index.column === column.name)?.metric ??
        'L2',
      maxDistance: (args['max_distance'] ?? null) as number | null,
      ...readHint((args['hint'] ?? {}) as Args),
    };

    return run.read(async (reader, room) => {
      const origin = like && {
        ...allRows(relation, allOf(like, access.rows(entity))),
        columns: [column],
        limit: 1,
      };
      const vector = origin ? (await reader.select(origin))[0]?.[0] : given;
      // A row that is hidden must look like one that is not there.
      if (!vector) return [];
      const { rows, index } = await reader.nearest({ ...plan, vector, limit: Math.min(limit, room + 1) });
      run.count(
        rows.map(({ row }) => row),
        weight,
      );
      return rows.map(({ row, distance }) => ({ distance, index, node: toRow(row) }));
    });
  });
}

function searchedField(entity: Entity, { column }: Args): Field {
  if (typeof column === 'string') return entity.fieldByName.get(column)!;
  const fields = vectorFields(entity);
  if (fields.length === 1) return fields[0]!;
  throw badInput(
    `"${entity.name}" has several vector columns. Set column to one of ${fields.map(({ name }) => name).join(', ')}.`,
  );
}

function readHint(hint: Args): Pick<NearestPlan, 'index' | 'efSearch' | 'probes'> {
  function within(name: string, most: number): number | null {
    const value = (hint[name] ?? null) as number | null;
    if (value !== null && (value < 1 || value > most))
      throw badInput(`hint.${name} is ${value}. Give 1 to ${most}.`);
    return value;
  }
  return {
    index: (hint['index'] ?? 'AUTO') as NearestPlan['index'],
    efSearch: within('ef_search', 1000),
    probes: within('probes', 32_768),
  };
}
