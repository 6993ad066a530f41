import type { Statement } from '../../../../sql/draft.js';
import type { Queryable } from '../../../driver.js';

/** A disabled step costs so much on older servers that it would turn on JIT compilation. */
const STEPS = ['enable_sort', 'jit', 'enable_indexscan'] as const;
const PREFER_INDEX_ORDER = ['off', 'off', 'on'];

const READ = `SELECT ${STEPS.map((name) => `current_setting('${name}')`).join(', ')}`;
const WRITE = `SELECT ${STEPS.map((name, index) => `set_config('${name}', $${index + 1}::text, true)`).join(', ')}`;

/**
 * Runs `work` while the planner sorts only where no index gives the order. `work` must send all its
 * statements before it first waits, so that no other call on the transaction comes between the settings.
 */
export async function preferringIndexOrder<T>(transaction: Queryable, work: () => Promise<T>): Promise<T> {
  const [prior] = (await transaction.query(READ)).rows;
  const [, result] = await Promise.all([
    transaction.query(WRITE, PREFER_INDEX_ORDER),
    work(),
    transaction.query(WRITE, prior),
  ]);
  return result;
}

/** The names of the indexes that the statement's plan reads. */
export async function plannedIndexes(
  database: Queryable,
  { text, values }: Statement,
): Promise<Set<unknown>> {
  const { rows } = await database.query(`EXPLAIN (FORMAT JSON) ${text}`, values);
  const names = new Set<unknown>();
  JSON.parse(rows[0]?.[0] ?? '[]', (key, value: unknown) => {
    if (key === 'Index Name') names.add(value);
    return value;
  });
  return names;
}
