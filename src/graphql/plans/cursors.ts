import { createHash } from 'node:crypto';
import type { Entity } from '../../catalog/model.js';
import type { Order, Term } from '../../plan/read.js';
import type { TextRow } from '../../values/text-row.js';
import { badInput } from './filter.js';

/** A cursor is a row's place in one order: the order's fingerprint, and the row's value of each term. */
export interface Cursors {
  write(bound: TextRow): string;
  read(cursor: unknown, argument: string): TextRow | null;
}

export function cursorsFor({ relation }: Entity, orderBy: readonly Order[]): Cursors {
  const terms = orderBy.map(({ term, descending, nullsFirst }) => [describe(term), descending, nullsFirst]);
  const fingerprint = createHash('sha256')
    .update(JSON.stringify([relation.id, terms]))
    .digest('base64url')
    .slice(0, 8);
  return {
    write: (bound) => Buffer.from(JSON.stringify([fingerprint, ...bound])).toString('base64url'),
    read(cursor, argument) {
      if (typeof cursor !== 'string') return null;
      const [mark, ...bound] = parse(cursor);
      const isText = (value: unknown): boolean =>
        value === null || (typeof value === 'string' && !value.includes('\0'));
      if (mark === fingerprint && bound.length === orderBy.length && bound.every(isText))
        return bound as TextRow;
      throw badInput(
        `${argument} is not a cursor of this field with this order_by. Use one from an earlier page, with the same order_by.`,
      );
    },
  };
}

function describe(term: Term): unknown {
  if (term.kind === 'column') return term.column.name;
  const link = [term.join.relation.id, term.join.on.map(({ outer, inner }) => [outer.name, inner.name])];
  if (term.kind === 'linked') return [link, describe(term.term)];
  return [link, term.aggregate.kind, 'column' in term.aggregate ? term.aggregate.column.name : null];
}

function parse(cursor: string): unknown[] {
  try {
    const parsed: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}
