import type { Column } from '../catalog/catalog.js';
import type { Entity, Link } from '../catalog/model.js';
import { allOf, anyOf, type Filter } from '../plan/filter.js';
import { not } from './operators.js';

/** What differs between a caller's `where` and a rule's: which names it knows, and what it may see. */
export interface Vocabulary<Subject extends { readonly column: Column }> {
  member(entity: Entity, name: string, path: string): Subject | Link;
  compare(subject: Subject, operator: string, operand: unknown, path: string): Filter;
  /** Some linked row satisfies `inner`. */
  through(link: Link, inner: Filter): Filter;
  error(message: string): Error;
  /** Refuses `{ column: {} }`, which matches every row. */
  readonly needsConditions?: true;
}

/** Reads the filter language. `path` is the place of `where`, for errors. */
export function readWhere<Subject extends { readonly column: Column }>(
  entity: Entity,
  where: unknown,
  path: string,
  vocabulary: Vocabulary<Subject>,
): Filter {
  function eachEntry(
    object: unknown,
    place: string,
    read: (name: string, value: unknown, place: string) => Filter,
  ): Filter {
    if (!isObject(object))
      throw vocabulary.error(`${place} must be an object, such as { _eq: … } for a column.`);
    return allOf(
      ...Object.entries(object).map(([name, value]) => {
        if (value !== null && value !== undefined) return read(name, value, `${place}.${name}`);
        throw vocabulary.error(
          `${place}.${name} is ${value}. Give a value, leave the condition out, or use _is_null to match nulls.`,
        );
      }),
    );
  }

  return eachEntry(where, path, (name, value, place) => {
    if (name === '_not') return not(readWhere(entity, value, place, vocabulary));
    if (name === '_and' || name === '_or') {
      const items: unknown[] = Array.isArray(value) ? value : [value];
      const parts = items.map((item, index) => readWhere(entity, item, `${place}[${index}]`, vocabulary));
      // As one argument, because a long list spread into a call overflows the stack.
      return name === '_and' ? allOf({ kind: 'and', filters: parts }) : anyOf({ kind: 'or', filters: parts });
    }
    const member = vocabulary.member(entity, name, place);
    if ('target' in member)
      return vocabulary.through(member, readWhere(member.target, value, place, vocabulary));
    if (vocabulary.needsConditions && isObject(value) && Object.keys(value).length === 0)
      throw vocabulary.error(`${place} has no condition. Give one, such as { _eq: … }.`);
    return eachEntry(value, place, (operator, operand, at) =>
      vocabulary.compare(member, operator, operand, at),
    );
  });
}

export function isObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
