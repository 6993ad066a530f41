import { DatabaseError, type Queryable } from '../../../driver.js';

export interface ResultColumn {
  readonly name: string;
  /** As in CREATE TABLE, with domains unwrapped: an outer join can put a null in any of them. */
  readonly type: string;
  /** Empty, or a COLLATE clause with a space before it. */
  readonly collate: string;
  /** The bare name of a built-in type that is no array; `enum` for an enum; otherwise null. */
  readonly builtIn: string | null;
  readonly fixedSize: boolean;
}

/** A view that lives within one savepoint, so that the database resolves a query's names and types. */
export const PROBE = 'viewtide.probe';

/** Runs `work` and undoes all that it did. */
export async function rehearse<T>(db: Queryable, work: () => Promise<T>): Promise<T> {
  await db.query('SAVEPOINT rehearsal');
  try {
    return await work();
  } finally {
    await db.query('ROLLBACK TO SAVEPOINT rehearsal');
    await db.query('RELEASE SAVEPOINT rehearsal');
  }
}

/** Calls `inspect` while `PROBE` is `query`, with a search path that makes the database qualify every name. */
export function probe<T>(db: Queryable, query: string, inspect: () => Promise<T>): Promise<T> {
  return rehearse(db, async () => {
    await db.query(`CREATE VIEW ${PROBE} AS ${query}`);
    await db.query('SET LOCAL search_path = pg_catalog');
    return inspect();
  });
}

export function describe(db: Queryable, query: string): Promise<ResultColumn[]> {
  return probe(db, query, () => readColumns(db, PROBE));
}

/** The query of a view as the database prints it: names qualified, stars expanded, casts spelled out. */
export async function readDefinition(db: Queryable, view: string): Promise<string> {
  const { rows } = await db.query(`SELECT btrim(pg_get_viewdef($1::regclass), ' ;')`, [view]);
  return rows[0]![0]!;
}

export async function readColumns(db: Queryable, relation: string): Promise<ResultColumn[]> {
  const { rows } = await db.query(
    `WITH RECURSIVE typed AS (
       SELECT attnum, attname, atttypid AS type, atttypmod AS modifier, attcollation FROM pg_attribute
       WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped
       UNION ALL
       SELECT attnum, attname, t.typbasetype, t.typtypmod, attcollation
       FROM typed JOIN pg_type t ON t.oid = typed.type AND t.typtype = 'd')
     SELECT attname, format_type(type, modifier),
       CASE WHEN attcollation = t.typcollation THEN '' ELSE ' COLLATE ' || attcollation::regcollation END,
       CASE WHEN t.typtype = 'e' THEN 'enum'
         WHEN t.typnamespace = 'pg_catalog'::regnamespace AND t.typtype = 'b' AND t.typcategory <> 'A' THEN t.typname END,
       t.typlen > 0
     FROM typed JOIN pg_type t ON t.oid = typed.type AND t.typtype <> 'd' ORDER BY attnum`,
    [relation],
  );
  return rows.map(([name, type, collate, builtIn, fixedSize]) => ({
    name: name!,
    type: type!,
    collate: collate!,
    builtIn: builtIn ?? null,
    fixedSize: fixedSize === 't',
  }));
}

const UNDEFINED_FUNCTION = '42883';

export async function isHashable(db: Queryable, { type, builtIn }: ResultColumn): Promise<boolean> {
  if (builtIn !== null && ['int4', 'int8', 'text', 'uuid', 'timestamptz'].includes(builtIn)) return true;
  try {
    await rehearse(db, () => db.query(`SELECT hash_record_extended(ROW(NULL::${type}), 0)`));
    return true;
  } catch (error) {
    if (error instanceof DatabaseError && error.sqlState === UNDEFINED_FUNCTION) return false;
    throw error;
  }
}
