import type { Position } from '../../changes.js';
import type { Queryable } from '../../driver.js';
import { isUserSchemaSql } from '../capture/catalog-sql.js';

export interface Fingerprint {
  readonly position: Position;
  /** Differs after any change that could show in the catalog. */
  readonly value: string;
}

/** A changed catalog row has a newer `xmin`. */
const tally = (from: string): string => `(SELECT ROW(count(*), sum(xmin::text::bigint)) FROM ${from})`;

const ofRelations = (catalog: string, column: string): string =>
  tally(`${catalog} WHERE ${column} IN (SELECT oid FROM relations)`);

/** Below this, an object came with PostgreSQL. */
const firstUserOid = 16384;

// TRUNCATE and REFRESH rewrite a row of pg_class, so there it is the content that counts.
// Temporary tables come and go all the time, and count nowhere.
const fingerprintSql = `
  WITH schemas AS MATERIALIZED (
    SELECT oid, xmin FROM pg_namespace WHERE ${isUserSchemaSql('nspname')}
  ), relations AS MATERIALIZED (
    SELECT oid, hashtextextended(ROW(oid, relname, relnamespace, relowner, relacl, relpersistence,
      relrowsecurity, relforcerowsecurity)::text, 0) AS content, relkind
    FROM pg_class WHERE relnamespace IN (SELECT oid FROM schemas)
  )
  SELECT pg_current_snapshot(), CASE WHEN pg_current_snapshot()::text IS DISTINCT FROM $1 THEN ROW(
    pg_postmaster_start_time(), pg_is_in_recovery(), ${tally('schemas')}, (SELECT sum(content) FROM relations),
    ${tally(`pg_attribute WHERE attnum > 0 AND attrelid IN (SELECT oid FROM relations WHERE relkind <> 'i')`)},
    ${ofRelations('pg_constraint', 'conrelid')}, ${ofRelations('pg_index', 'indrelid')},
    ${ofRelations('pg_trigger', 'tgrelid')}, ${ofRelations('pg_rewrite', 'ev_class')},
    ${ofRelations('pg_inherits', 'inhrelid')},
    ${tally('pg_type WHERE typnamespace IN (SELECT oid FROM schemas)')}, ${tally('pg_enum')},
    ${tally(`pg_description WHERE objoid >= ${firstUserOid}`)},
    ${tally('pg_auth_members')}, (SELECT count(*) FROM pg_subscription_rel),
    (SELECT ROW(rolsuper, rolbypassrls, rolinherit) FROM pg_roles WHERE rolname = current_user)
  )::text END`;

/** Where nothing at all was committed since `previous`, no catalog is read. */
export async function readFingerprint(database: Queryable, previous?: Fingerprint): Promise<Fingerprint> {
  const { rows } = await database.query(fingerprintSql, [previous?.position ?? null], { recurring: true });
  const [position, value] = rows[0]!;
  return { position: position!, value: value ?? previous!.value };
}
