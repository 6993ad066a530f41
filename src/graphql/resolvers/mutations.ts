import type { GraphQLResolveInfo } from 'graphql';
import type { Entity } from '../../catalog/model.js';
import type { WrittenRow } from '../../engine/session.js';
import { allOf, type Filter } from '../../plan/filter.js';
import { runOf, type Run, type Runtime } from '../execution/run.js';
import { keyFilter } from '../plans/filter.js';
import { lookAhead } from '../plans/look-ahead.js';
import { requireFilterVariables } from '../plans/missing-variables.js';
import type { Row, RowShape } from '../plans/row-shape.js';
import { unsupported } from '../plans/values.js';
import { updatePlanOf, writeFilter } from '../plans/writes.js';
import type { Args, Resolver } from '../schema/define.js';
import { hasNested, insertRows } from './insert.js';
import { rowsAt } from './root.js';

/** `one` answers with a row, and `many` with `affected_rows` and `returning`. */
type Form = 'one' | 'many';

interface Mutation {
  readonly args: Args;
  readonly run: Run;
  readonly returning: RowShape['columns'];
  respond(written: readonly WrittenRow[], affected?: number): unknown;
}

export function resolveInsert(entity: Entity, form: Form, runtime: Runtime): Resolver {
  return mutation(entity, form, runtime, ({ args, run, returning, respond }) => {
    const objects = (form === 'one' ? [args['object']] : args['objects']) as Args[];
    if (hasNested(entity, objects))
      requireTransactions(runtime, 'Insert the linked rows in a request of their own.');
    const rows = objects.map((object) => ({ object, linked: new Map() }));
    return run.write(async (writer) => {
      const insertion = { writer, access: run.access, affected: 0 };
      const written = await insertRows(
        insertion,
        entity,
        rows,
        (args['on_conflict'] ?? null) as Args | null,
        returning,
      );
      return respond(written, insertion.affected);
    });
  });
}

export function resolveUpdate(entity: Entity, form: Form, runtime: Runtime): Resolver {
  return mutation(entity, form, runtime, ({ args, run, returning, respond }) => {
    const where = targetOf(entity, form === 'one' ? (args['pk_columns'] as Args) : null, args, run);
    const plan = updatePlanOf(entity, where, args, returning, run.access);
    return run.write(async (writer) => respond(await writer.update(plan)));
  });
}

export function resolveUpdateMany(entity: Entity, runtime: Runtime): Resolver {
  return mutation(entity, 'many', runtime, ({ args, run, returning, respond }) => {
    const updates = args['updates'] as Args[];
    if (updates.length > 1) requireTransactions(runtime, 'Send one update a request.');
    const plans = updates.map((update) =>
      updatePlanOf(entity, targetOf(entity, null, update, run), update, returning, run.access),
    );
    return run.write(async (writer) => {
      const responses = [];
      for (const plan of plans) responses.push(respond(await writer.update(plan)));
      return responses;
    });
  });
}

export function resolveDelete(entity: Entity, form: Form, runtime: Runtime): Resolver {
  return mutation(entity, form, runtime, ({ args, run, returning, respond }) => {
    const { access } = run;
    const where = allOf(
      targetOf(entity, form === 'one' ? args : null, args, run),
      access.write(entity, 'delete', []).where,
    );
    return run.write(async (writer) =>
      respond(
        await writer.delete({ relation: entity.relation, where, returning, visible: access.rows(entity) }),
      ),
    );
  });
}

function mutation(
  entity: Entity,
  form: Form,
  runtime: Runtime,
  perform: (mutation: Mutation) => unknown,
): Resolver {
  const shapeAt = form === 'one' ? rowsAt(entity) : rowsAt(entity, 'returning');
  const returnsRows = lookAhead((nodes, below) => form === 'one' || below(nodes, 'returning').length > 0);

  function visibleOf(
    written: readonly WrittenRow[],
    shape: RowShape,
    run: Run,
    info: GraphQLResolveInfo,
  ): Row[] {
    const rows = returnsRows(info) ? written.filter(({ visible }) => visible).map(({ row }) => row) : [];
    run.count(rows, shape.weight);
    return rows.map((row) => shape.toRow(row));
  }

  return (_root, args, context, info) => {
    const run = runOf(context, info, runtime);
    requireFilterVariables(info);
    const shape = shapeAt(info, run);
    return perform({
      args,
      run,
      returning: shape.columns,
      respond(written, affected = written.length) {
        const returning = visibleOf(written, shape, run, info);
        return form === 'one' ? (returning[0] ?? null) : { affected_rows: affected, returning };
      },
    });
  };
}

function targetOf(entity: Entity, key: Args | null, { where }: Args, { access }: Run): Filter {
  return key ? keyFilter(entity, key, access) : writeFilter(entity, where, access);
}

function requireTransactions({ engine }: Runtime, cure: string): void {
  if (!engine.capabilities.writeTransactions)
    throw unsupported(`This database cannot commit several writes together. ${cure}`);
}
