import { quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import type { ColumnDefinition } from './column-definition.js';
import { type Ddl, step, type Step } from './step.js';
import { isVectorType } from './vector-extension.js';

export interface ColumnPlace {
  readonly table: string;
  readonly column: string;
  /** For people. */
  readonly label: string;
}

/** For each type, those that hold all its values when they have no length or precision. */
const WIDER: Readonly<Record<string, readonly string[]>> = {
  smallint: ['integer', 'bigint', 'numeric', 'real', 'double precision'],
  integer: ['bigint', 'numeric', 'double precision'],
  bigint: ['numeric'],
  real: ['double precision'],
};
const CONSTRAINT_KINDS = { unique: 'u', check: 'c', references: 'f' } as const;

export async function alterColumn(
  db: Queryable,
  place: ColumnPlace,
  before: ColumnDefinition,
  after: ColumnDefinition,
): Promise<Step[]> {
  if (before.rest !== after.rest || before.serial !== after.serial) {
    throw new ConfigError(
      `Cannot change ${place.label} from "${before.sql}" to "${after.sql}". Push changes a column's type, ` +
        'NOT NULL, DEFAULT, UNIQUE, CHECK and REFERENCES; for anything else, add a column under a new name.',
    );
  }
  const { rows } = await db.query('SELECT to_regtype($1), to_regtype($2), format_type(to_regtype($2), -1)', [
    before.type,
    after.type,
  ]);
  const [from, to, unbounded] = rows[0]!;
  // This push may be about to install pgvector.
  if (to === null && !isVectorType(after.typeName)) {
    throw new ConfigError(
      `Cannot change ${place.label}: the database has no type "${after.type}". Check its spelling.`,
    );
  }
  const retyped = from !== to || before.modifiers.join() !== after.modifiers.join();
  const narrows = retyped && !holdsAll(from!, before.modifiers, to!, after.modifiers);
  const kinds = (['unique', 'check', 'references'] as const).filter(
    (kind) => before.constraints[kind].join() !== after.constraints[kind].join(),
  );
  const redefault = retyped || before.default !== after.default;
  if (!redefault && before.notNull === after.notNull && kinds.length === 0) return [];

  const column = quoteIdentifier(place.column);
  const run = async (ddl: Ddl): Promise<void> => {
    const alter = (action: string): Promise<void> => ddl.runHeavy(`ALTER TABLE ${place.table} ${action}`);
    for (const kind of kinds) {
      const names = await constraintNames(
        ddl,
        place,
        CONSTRAINT_KINDS[kind],
        before.constraints[kind].length,
      );
      for (const name of names) await alter(`DROP CONSTRAINT ${quoteIdentifier(name)}`);
    }
    if (redefault && before.default) await alter(`ALTER COLUMN ${column} DROP DEFAULT`);
    if (retyped) {
      // A cast to a length would cut a value that is too long. Without one, the database refuses it.
      const using = from === to ? '' : ` USING ${column}::${unbounded ?? after.type}`;
      await alter(`ALTER COLUMN ${column} TYPE ${after.type}${using}`);
      const sequence = await ddl.query('SELECT pg_get_serial_sequence($1, $2)', [place.table, place.column]);
      if (after.serial) await ddl.runHeavy(`ALTER SEQUENCE ${sequence.rows[0]![0]} AS ${after.type}`);
    }
    if (redefault && after.default) await alter(`ALTER COLUMN ${column} SET ${after.default}`);
    if (before.notNull !== after.notNull)
      await alter(`ALTER COLUMN ${column} ${after.notNull ? 'SET' : 'DROP'} NOT NULL`);
    for (const kind of kinds) {
      for (const text of after.constraints[kind]) await alter(`ADD ${asTableConstraint(kind, text, column)}`);
    }
  };
  return [step(`Change column ${place.label} from "${before.sql}" to "${after.sql}"`, run, narrows)];
}

function holdsAll(
  from: string,
  limits: readonly number[],
  to: string,
  newLimits: readonly number[],
): boolean {
  if (newLimits.length === 0) {
    return from === to || to === 'text' || to === 'character varying' || WIDER[from]?.includes(to) === true;
  }
  if (from !== to || limits.length === 0 || to === 'interval') return false;
  const [[size = 0, scale = 0], [newSize = 0, newScale = 0]] = [limits, newLimits];
  return newScale >= scale && newSize - newScale >= size - scale;
}

function asTableConstraint(kind: keyof typeof CONSTRAINT_KINDS, text: string, column: string): string {
  if (kind === 'check') return text;
  if (kind === 'references') return `FOREIGN KEY (${column}) ${text}`;
  const head = ['unique nulls not distinct', 'unique nulls distinct', 'unique'].find((each) =>
    text.startsWith(each),
  )!;
  return `${head} (${column})${text.slice(head.length)}`;
}

/** Those of the column's constraints that the database named, the oldest first: later ones are a user's. */
async function constraintNames(
  db: Queryable,
  place: ColumnPlace,
  kind: string,
  count: number,
): Promise<string[]> {
  const { rows } = await db.query(
    `SELECT k.conname FROM pg_constraint k JOIN pg_attribute a ON a.attrelid = k.conrelid AND a.attname = $2
     WHERE k.conrelid = $1::regclass AND k.contype = $3 AND k.conname ~ '_(key|check|fkey)[0-9]*$'
       AND (k.conkey = ARRAY[a.attnum] OR (k.contype = 'c' AND a.attnum = ANY (k.conkey)))
     ORDER BY cardinality(k.conkey), k.oid LIMIT $4`,
    [place.table, place.column, kind, String(count)],
  );
  return rows.map(([name]) => name!);
}
