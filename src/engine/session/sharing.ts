import type { Compose, Statement, Dialect } from '../../sql/draft.js';
import { compile } from '../../sql/draft.js';
import { mergedSql } from '../../sql/merge.js';
import type { TextRow } from '../../values/text-row.js';
import type { Queryable } from '../driver.js';
import type { Run } from './run.js';
import { execute, splitByNumber } from './run.js';

const MAX_CALLS = 128;
/** A statement with more than this in its values does enough work to be worth a plan of its own. */
const MAX_VALUE_CHARACTERS = 4096;
const MAX_VALUES = 256;

interface Call {
  readonly compose: Compose;
  readonly statement: Statement;
  readonly resolve: (rows: TextRow[]) => void;
  readonly reject: (error: unknown) => void;
}

type Group = [Call, ...Call[]];

/**
 * Runs the calls of one tick that have the same text as one statement. Only for reads in one snapshot,
 * where order does not matter, and where a failure ends every other call anyway.
 */
export function createSharedRun(snapshot: Queryable, dialect: Dialect): Run {
  let waiting: Map<string, Group> | null = null;

  function flush(): void {
    const groups = waiting?.values() ?? [];
    waiting = null;
    for (const group of groups) {
      for (let start = 0; start < group.length; start += MAX_CALLS) {
        const calls = group.slice(start, start + MAX_CALLS) as Group;
        answer(calls).catch((error: unknown) => calls.forEach((call) => call.reject(error)));
      }
    }
  }

  async function answer(calls: Group): Promise<void> {
    const [first] = calls;
    if (calls.length === 1) return first.resolve(await execute(snapshot, first.statement));
    const statements = calls.map(({ statement }) => statement) as [Statement, ...Statement[]];
    if (
      statements.every(({ values }) =>
        values.every((value, index) => value === first.statement.values[index]),
      )
    ) {
      const rows = await execute(snapshot, first.statement);
      return calls.forEach((call) => call.resolve([...rows]));
    }
    const merged = compile(dialect, (draft) => mergedSql(draft, first.compose, statements));
    const lists = splitByNumber(await execute(snapshot, merged), calls.length);
    calls.forEach((call, index) => call.resolve(lists[index] ?? []));
  }

  return (compose) => {
    const statement = compile(dialect, compose);
    if (isLarge(statement)) return execute(snapshot, statement);
    return new Promise((resolve, reject) => {
      if (!waiting) {
        waiting = new Map();
        // After every promise job of this tick, but before any input or timer.
        queueMicrotask(() => process.nextTick(flush));
      }
      const call = { compose, statement, resolve, reject };
      const group = waiting.get(statement.text);
      if (group) group.push(call);
      else waiting.set(statement.text, [call]);
    });
  };
}

function isLarge({ values }: Statement): boolean {
  let characters = 0;
  for (const value of values) characters += value?.length ?? 0;
  return values.length > MAX_VALUES || characters > MAX_VALUE_CHARACTERS;
}
