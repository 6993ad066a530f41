import type { SyncReport } from '../engine/sync-target.js';
import { hideSecrets } from '../support/hide-secrets.js';
import type { Flags } from './flags.js';

/** A command's result, on standard output: one line of JSON under `--json`, and otherwise `lines`. */
export function printResult({ json }: Pick<Flags, 'json'>, result: object, lines: readonly string[]): void {
  process.stdout.write(`${json ? JSON.stringify(result) : lines.map(harmless).join('\n')}\n`);
}

/** Progress and problems, on standard error. */
export function printNotice(message: string): void {
  process.stderr.write(`${harmless(hideSecrets(message))}\n`);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return hideSecrets(error instanceof Error ? error.message : String(error));
}

export function reportLines({ steps, skipped }: SyncReport, withSql = false): string[] {
  return [
    ...steps.flatMap(({ description, losesData, sql }) => [
      `  ${description}${losesData ? ' (loses data)' : ''}`,
      ...(withSql ? sql.map((statement) => statement.replace(/^/gm, '      ')) : []),
    ]),
    ...skipped.map(({ name, reason }) => `  Skipped ${name}: ${reason}`),
  ];
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A name from the database must not be able to drive the terminal. */
function harmless(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
