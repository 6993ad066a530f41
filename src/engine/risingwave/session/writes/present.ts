import type { Assignments } from '../../../../plan/write.js';
import { familyOf } from '../../../../sql/types.js';

/** RisingWave does not read "now" as a time. A write takes several statements, so all get this one `present`. */
export function atPresent(assignments: Assignments, present: Date): Assignments {
  if (![...assignments.values()].includes('now')) return assignments;
  const timestamp = present.toISOString().replace('T', ' ').slice(0, -1);
  const texts: Readonly<Record<string, string>> = {
    timestamptz: `${timestamp}+00:00`,
    timestamp,
    date: timestamp.slice(0, 10),
  };
  return new Map(
    [...assignments].map(([column, text]) => [
      column,
      text === 'now' ? (texts[familyOf(column.type) ?? ''] ?? text) : text,
    ]),
  );
}
