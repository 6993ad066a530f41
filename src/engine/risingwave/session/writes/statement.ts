import type { Column, Relation } from '../../../../catalog/catalog.js';
import { columnsOf, type Filter } from '../../../../plan/filter.js';
import type { Compose } from '../../../../sql/draft.js';
import { quoteIdentifier } from '../../../../sql/identifiers.js';
import { hasCode, RequestError } from '../../../../support/errors.js';
import type { TextRow } from '../../../../values/text-row.js';
import type { Reader, WrittenRow } from '../../../session.js';
import type { Run } from '../../../session/run.js';
import { committedEpoch, type Timeline } from '../../epochs.js';
import { explained, unsupported } from '../../errors.js';
import { storageOf } from '../../relation.js';
import type { WithSession } from '../../sessions.js';
import { statementOf } from '../run.js';
import type { Turns } from './turns.js';

export interface WriteContext {
  readonly reader: Reader;
  /** Reads in a fresh snapshot. */
  readonly read: Run;
  readonly withSession: WithSession;
  readonly timeline: Timeline;
  readonly turns: Turns;
  /** Access rules are in force. */
  readonly isGuarded: boolean;
}

export interface Answer {
  readonly relation: Relation;
  readonly returning: readonly Column[];
  readonly visible: Filter;
}

/** What a write must return: the caller's columns, then those that its select rule reads. */
export function answerColumns({ returning, visible }: Answer): Column[] {
  return returning.length === 0 ? [] : [...returning, ...columnsOf(visible)];
}

/** `rows` begin with `answerColumns`. */
export async function toWrittenRows(
  reader: Reader,
  plan: Answer,
  rows: readonly TextRow[],
): Promise<WrittenRow[]> {
  const { relation, returning, visible } = plan;
  const verdicts =
    returning.length === 0 && visible.kind !== 'constant'
      ? []
      : await reader.matches(relation, visible, answerColumns(plan), rows);
  return rows.map((row, index) => ({
    row: row.slice(0, returning.length),
    visible: verdicts[index] === true,
  }));
}

/** Runs one write, and resolves once this server's reads see it. `compose` leaves out RETURNING. */
export async function store(
  { withSession, timeline }: WriteContext,
  relation: Relation,
  columns: readonly Column[],
  compose: Compose,
): Promise<TextRow[]> {
  if (columns.length > 0 && !storageOf(relation).canReturn) {
    throw unsupported(
      `RisingWave returns no rows from a write to "${relation.name}", because it has a generated column. Ask only for affected_rows.`,
    );
  }
  const names = columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  const statement = statementOf((draft) => compose(draft) + (names && ` RETURNING ${names}`), relation.name);
  let wasSent = false;
  try {
    return await withSession(async (raw) => {
      const session = explained(raw);
      wasSent = true;
      const { rows, rowCount } = await session.query(...statement);
      timeline.note(await committedEpoch(session));
      return names ? rows : Array.from({ length: rowCount }, () => []);
    });
  } catch (cause) {
    if (!wasSent || !hasCode(cause, 'UNAVAILABLE')) throw cause;
    throw new RequestError(
      'UNAVAILABLE',
      'The database failed during the write, so it is unknown whether the changes were saved. Check before you try again.',
      { cause },
    );
  }
}

export function forbidden(action: 'insert' | 'update', { name }: Relation): RequestError {
  return new RequestError(
    'FORBIDDEN',
    `A written row would break the ${action} rule of "${name}", so nothing was stored. Write only rows that the rule allows you.`,
  );
}

export function nullRefused(column: Column, { name }: Relation): RequestError {
  return new RequestError(
    'CONSTRAINT_VIOLATION',
    `The column "${column.name}" of "${name}" has a not-null constraint. Give it a value.`,
  );
}
