import type { Entity, Field, Link } from '../../catalog/model.js';
import type { Runtime } from '../execution/run.js';
import { isNumber } from '../plans/aggregates.js';
import { resolveDelete, resolveInsert, resolveUpdate, resolveUpdateMany } from '../resolvers/mutations.js';
import { byName, named, type Definer, type FieldSpec, type InputSpec } from './define.js';
import { keyArgs } from './row-types.js';
import { inputTypeOf } from './value-types.js';

type Roots = Record<string, FieldSpec>;

/** GraphQL allows no empty input type. */
const noInputs = { _unused: { type: 'Boolean', description: 'Ignored. Every column takes its default, so send {}.' } };

/** `nested`: the links through which other entities insert this one. */
export function writeFields(define: Definer, entity: Entity, nested: readonly Link[], runtime: Runtime): Roots {
  const { roots, types, relation } = entity;
  if (!roots.insert && !roots.update && !roots.delete) return {};
  define.object(types.mutation_response, { tag: { relation } }, {
    affected_rows: { type: 'Int!', description: 'Rows written, nested ones included.' },
    returning: { type: `[${types.row}!]!`, description: 'The written rows that the caller may select.' },
  });
  return {
    ...(roots.insert ? insertFields(define, entity, nested, runtime) : {}),
    ...(roots.update ? updateFields(define, entity, runtime) : {}),
    ...named(roots.delete, () => ({ type: types.mutation_response, args: { where: `${types.bool_exp}!` }, resolve: resolveDelete(entity, 'many', runtime) })),
    ...named(roots.deleteByKey, () => ({ type: types.row, args: keyArgs(entity), resolve: resolveDelete(entity, 'one', runtime) })),
  };
}

/** Can the target be inserted along with a row of the link's own entity? */
export function isInsertable({ target, on, refers }: Link): boolean {
  return target.roots.insert !== null && on.every(({ outer, inner }) => (refers ? outer : inner).insertable);
}

function insertFields(define: Definer, entity: Entity, nested: readonly Link[], runtime: Runtime): Roots {
  const { roots, types, fields, links } = entity;
  const inputs = {
    ...byName(fields.filter(({ column }) => column.insertable), toInput),
    ...byName(links.filter(isInsertable), ({ many, target }) => target.types[many ? 'arr_rel_insert_input' : 'obj_rel_insert_input']),
  };
  const description = 'A column that is left out takes its default.';
  define.input(types.insert_input, { description }, Object.keys(inputs).length > 0 ? inputs : noInputs);
  const on_conflict = runtime.engine.capabilities.onConflict ? defineOnConflict(define, entity) : null;
  const [one, list] = [`${types.insert_input}!`, `[${types.insert_input}!]!`];
  if (nested.some(({ many }) => !many)) define.input(types.obj_rel_insert_input, {}, { data: one, on_conflict });
  if (nested.some(({ many }) => many)) define.input(types.arr_rel_insert_input, {}, { data: list, on_conflict });
  return {
    [roots.insert!]: { type: types.mutation_response, args: { objects: list, on_conflict }, resolve: resolveInsert(entity, 'many', runtime) },
    [roots.insertOne!]: { type: types.row, args: { object: one, on_conflict }, resolve: resolveInsert(entity, 'one', runtime) },
  };
}

function defineOnConflict(define: Definer, { types, constraints, fields, roots }: Entity): string | null {
  if (constraints.length === 0) return null;
  define.enum(types.constraint, {}, constraints.map(({ name }) => name));
  if (roots.update) define.enum(types.update_column, {}, fields.filter(({ column }) => column.updatable).map(({ name }) => name));
  const description = 'Taken from the new row. With none, the stored row is left alone.';
  define.input(types.on_conflict, {}, {
    constraint: `${types.constraint}!`,
    update_columns: roots.update ? { type: `[${types.update_column}!]!`, defaultValue: [], description } : null,
    where: roots.update ? { type: types.bool_exp, description: 'The stored row is updated only where this holds.' } : null,
  });
  return types.on_conflict;
}

function updateFields(define: Definer, entity: Entity, runtime: Runtime): Roots {
  const { roots, types } = entity;
  const fields = entity.fields.filter(({ column }) => column.updatable);
  const numbers = fields.filter(isNumber);
  define.input(types.set_input, {}, byName(fields, toInput));
  if (numbers.length > 0) define.input(types.inc_input, { description: 'Amounts to add.' }, byName(numbers, toInput));
  const changes = { _set: types.set_input, _inc: numbers.length > 0 ? types.inc_input : null };
  const args = { where: `${types.bool_exp}!`, ...changes };
  define.input(types.updates, {}, args);
  return {
    [roots.update!]: { type: types.mutation_response, args, resolve: resolveUpdate(entity, 'many', runtime) },
    ...named(roots.updateByKey, () => ({
      type: types.row,
      args: { pk_columns: `${types.pk_columns_input}!`, ...changes },
      resolve: resolveUpdate(entity, 'one', runtime),
    })),
    [roots.updateMany!]: {
      type: `[${types.mutation_response}]`,
      description: 'Runs the updates in order.',
      args: { updates: `[${types.updates}!]!` },
      resolve: resolveUpdateMany(entity, runtime),
    },
  };
}

function toInput({ type, column }: Field): InputSpec {
  return { type: inputTypeOf(type), description: column.description };
}
