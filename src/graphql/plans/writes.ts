import type { Access } from '../../access/policy.js';
import type { Column } from '../../catalog/catalog.js';
import type { Entity } from '../../catalog/model.js';
import { allOf, everything, type Filter } from '../../plan/filter.js';
import type { OnConflict, UpdatePlan } from '../../plan/write.js';
import type { SqlText } from '../../values/text-row.js';
import type { Args } from '../schema/define.js';
import { badInput, callerFilter, isPresentTime } from './filter.js';
import { toText } from './values.js';

/** The columns of an input object. Its links are left out. */
export function assignmentsOf(entity: Entity, object: unknown): Map<Column, SqlText> {
  const assignments = new Map<Column, SqlText>();
  for (const [name, value] of Object.entries(object ?? {})) {
    const field = entity.fieldByName.get(name);
    // The database reads "now" as the start of the transaction.
    if (field) assignments.set(field.column, isPresentTime(field, value) ? 'now' : toText(field, value));
  }
  return assignments;
}

/** The `where` of a write. JSON drops an undefined operand, and what is left would match every row. */
export function writeFilter(entity: Entity, where: unknown, access: Access): Filter {
  const filter = callerFilter(entity, where, access);
  requireConditions(entity, where, 'where');
  return filter;
}

function requireConditions(entity: Entity, where: unknown, path: string): void {
  if (Array.isArray(where))
    return where.forEach((item, index) => requireConditions(entity, item, `${path}[${index}]`));
  for (const [name, value] of Object.entries(where ?? {})) {
    if (!entity.fieldByName.has(name))
      requireConditions(
        entity.links.find((link) => link.name === name)?.target ?? entity,
        value,
        `${path}.${name}`,
      );
    else if (Object.keys(value as object).length === 0)
      throw badInput(
        `${path}.${name} has no condition, so it would match every row. Give one, or leave "${name}" out.`,
      );
  }
}

export function updatePlanOf(
  entity: Entity,
  where: Filter,
  args: Args,
  returning: readonly Column[],
  access: Access,
): UpdatePlan {
  const set = assignmentsOf(entity, args['_set']);
  const increment = assignmentsOf(entity, args['_inc']);
  const rule = access.write(entity, 'update', [...set.keys(), ...increment.keys()]);
  if (set.size + increment.size === 0)
    throw badInput('There is nothing to update. Give a column in _set or _inc.');
  for (const { name, column } of entity.fields) {
    if (increment.get(column) === null)
      throw badInput(`_inc.${name} is null. Give an amount, or leave it out.`);
    if (increment.has(column) && set.has(column))
      throw badInput(`"${name}" is in both _set and _inc. Keep one.`);
  }
  return {
    relation: entity.relation,
    returning,
    visible: access.rows(entity),
    where: allOf(where, rule.where),
    set: new Map([...set, ...rule.set]),
    increment: increment as Map<Column, string>,
    check: rule.check,
  };
}

export function onConflictOf(
  entity: Entity,
  input: Args | null | undefined,
  access: Access,
): OnConflict | null {
  if (!input) return null;
  const { constraint } = entity.constraints.find(({ name }) => name === input['constraint'])!;
  const updateColumns = [...new Set(input['update_columns'] as string[] | undefined)].map(
    (name) => entity.fieldByName.get(name)!.column,
  );
  if (updateColumns.length === 0)
    return { constraint, updateColumns, set: new Map(), where: everything, check: everything };
  const { where, check, set } = access.write(entity, 'update', updateColumns);
  return {
    constraint,
    updateColumns,
    set,
    check,
    where: allOf(writeFilter(entity, input['where'], access), where),
  };
}
