/** A value in the database's own text form; null is SQL's NULL. */
export type SqlText = string | null;

/** One value for each column that was asked for, in that order. */
export type TextRow = readonly SqlText[];

export function sizeOf(row: TextRow): number {
  let characters = 0;
  for (const text of row) if (text !== null) characters += text.length;
  return characters;
}
