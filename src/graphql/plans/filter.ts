import { operators } from '../../access/operators.js';
import type { Access } from '../../access/policy.js';
import { isMoment, presentTime } from '../../access/rule-filter.js';
import { readWhere } from '../../access/where.js';
import type { Entity, Field, Link } from '../../catalog/model.js';
import { allOf, everything, type Filter, type Join, type Ordering } from '../../plan/filter.js';
import { RequestError } from '../../support/errors.js';
import type { Args } from '../schema/define.js';
import { toText } from './values.js';

/** The rows that match a `where` argument, among those that the caller may select. */
export function visibleRows(entity: Entity, where: unknown, access: Access): Filter {
  return allOf(callerFilter(entity, where, access), access.rows(entity));
}

/** A `where` argument without the entity's own rule. Through a link it sees only what the caller may. */
export function callerFilter(entity: Entity, where: unknown, access: Access): Filter {
  if (where === null || where === undefined) return everything;
  return readWhere<Field>(entity, where, 'where', {
    member(owner, name) {
      const field = owner.fieldByName.get(name);
      if (field) access.requireColumns(owner, [field.column]);
      return field ?? owner.links.find((link) => link.name === name)!;
    },
    compare(field, operator, operand) {
      const { column } = field;
      if (isPresentTime(field, operand))
        return { kind: 'now', column, operator: operator.slice(1) as Ordering };
      return operators.get(operator)!.build(column, operand, (value) => toText(field, value)!);
    },
    through: (link, inner) => ({ kind: 'exists', join: joinOf(link, access, inner) }),
    error: badInput,
  });
}

export function isPresentTime({ column }: Field, value: unknown): boolean {
  return value === presentTime && isMoment(column.type);
}

export function joinOf({ target, on }: Link, access: Access, where: Filter = everything): Join {
  return { relation: target.relation, on, where: allOf(where, access.rows(target)) };
}

/** The row with the given values of the key. */
export function keyFilter(entity: Entity, values: Args, access: Access): Filter {
  access.requireColumns(entity, entity.key!);
  return allOf(
    ...entity.keyFields!.map((field): Filter => ({
      kind: 'compare',
      column: field.column,
      operator: 'eq',
      value: toText(field, values[field.name])!,
    })),
  );
}

export function badInput(message: string): RequestError {
  return new RequestError('BAD_USER_INPUT', message);
}
