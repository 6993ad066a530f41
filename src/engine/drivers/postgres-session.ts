import type { TransactionOptions } from '../driver.js';

/** What makes every value's text exact and of one form. TimeZone stays: views and defaults depend on it. */
export const textSettings: Readonly<Record<string, string>> = {
  DateStyle: 'ISO',
  IntervalStyle: 'iso_8601',
  extra_float_digits: '3',
  bytea_output: 'hex',
  standard_conforming_strings: 'on',
  array_nulls: 'on',
  xmloption: 'content',
};

/** One statement that applies Viewtide's own constant settings. */
export function applySettings(
  settings: Readonly<Record<string, string | number>>,
  scope: 'session' | 'transaction',
): string {
  const calls = Object.entries(settings).map(
    ([name, value]) => `pg_catalog.set_config('${name}', '${value}', ${scope === 'transaction'})`,
  );
  return `SELECT ${calls.join(', ')}`;
}

export const beginStatements: Readonly<Record<TransactionOptions['mode'], string>> = {
  snapshot: 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY',
  write: 'BEGIN ISOLATION LEVEL READ COMMITTED',
  'repeatable write': 'BEGIN ISOLATION LEVEL REPEATABLE READ',
};
