import { ConfigError, SetupError } from '../../../support/errors.js';
import { DatabaseError, type Queryable } from '../../driver.js';
import type { ApplyOptions, SyncReport } from '../../sync-target.js';
import type { Step } from './step.js';

const PROGRESS_EVERY_MS = 2000;

/** By SQLSTATE, for where the database gives no hint. */
const CURES: Readonly<Record<string, string>> = {
  '23502': 'Fill that column first, or give it a default.',
  '42701': 'Give each column a name of its own, with AS.',
  '42703': 'Check its spelling; a name with capitals needs double quotes.',
  '42704': 'Check its spelling, and that the extension that has it is installed.',
  '42P01': 'Declare it under "tables" or "views", create it, or put its schema before its name.',
};

/** A lock was not free in time. The push is rolled back, and may be tried again. */
export class LockedOut extends Error {
  override readonly name = 'LockedOut';
}

export function isLockFailure({ sqlState }: Pick<DatabaseError, 'sqlState'>): boolean {
  return sqlState === '55P03' || sqlState === '40P01';
}

export async function runSteps(
  transaction: Queryable,
  steps: readonly Step[],
  { dryRun, onProgress }: Pick<ApplyOptions, 'dryRun' | 'onProgress'>,
): Promise<SyncReport['steps']> {
  const done = [];
  for (const { description, losesData, run } of steps) {
    const sql: string[] = [];
    const execute = async (reported: string, actual: string | undefined): Promise<void> => {
      sql.push(reported);
      if (actual !== undefined) await transaction.query(actual);
    };
    try {
      await withProgress(description, onProgress, () =>
        run({
          query: (text, values) => transaction.query(text, values),
          run: (statement) => execute(statement, statement),
          runHeavy: (statement, standIn) => execute(statement, dryRun ? standIn : statement),
        }),
      );
    } catch (error) {
      throw error instanceof DatabaseError ? explain(error, description) : error;
    }
    done.push({ description, losesData, sql });
  }
  return done;
}

export async function withProgress(
  description: string,
  onProgress: ApplyOptions['onProgress'],
  work: () => Promise<void>,
): Promise<void> {
  const started = Date.now();
  const report = (): void =>
    onProgress(`${description}: ${Math.round((Date.now() - started) / 1000)} s so far`);
  const timer = setInterval(report, PROGRESS_EVERY_MS);
  try {
    await work();
  } finally {
    clearInterval(timer);
  }
}

function explain({ sqlState, message, fields }: DatabaseError, description: string): Error {
  const action = description[0]!.toLowerCase() + description.slice(1);
  if (isLockFailure({ sqlState })) return new LockedOut(action);
  const cause = `Cannot ${action}: ${message}.`;
  if (sqlState === '42501') {
    return new SetupError(`${cause} Run this as a role that has that right. Nothing was changed.`);
  }
  // The database's own hint here is to cascade, which would drop what is not Viewtide's.
  const advice =
    sqlState === '2BP01'
      ? `Drop or change them first: ${fields.detail}.`
      : (fields.hint ?? CURES[sqlState] ?? fields.detail);
  const text = [cause, advice, 'Nothing was changed.'].filter(Boolean).join(' ');
  // Classes 53 to 58 and XX are the server's troubles, such as a full disk.
  return /^(5[3-8]|XX)/.test(sqlState) ? new SetupError(text) : new ConfigError(text);
}
