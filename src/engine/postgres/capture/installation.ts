import { createHash } from 'node:crypto';
import { SetupError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { queryObjects } from '../introspection/query-objects.js';
import { formatVersion, storedFunctions } from './format.js';

/** The state of Viewtide's own schema, as the connecting role finds it. */
export interface Installation {
  readonly hasSchema: boolean;
  /** 0 where nothing is installed, or nothing can be read. */
  readonly format: number;
  /** The log can be read and kept up. */
  readonly usable: boolean;
  /** Why this role can neither install nor use it, with the cure. */
  readonly obstacle: string | null;
  /** Stored functions that are missing or have another source. */
  readonly staleFunctions: readonly string[];
  /** Names the cluster and the database. */
  readonly place: string;
  /** Names this copy of the log: a restored dump has another. */
  readonly home: string;
  /** The log's rows were written in another copy, under its transaction ids. */
  readonly moved: boolean;
  /** Secret, and of this copy alone. */
  readonly identity: string;
}

interface Surroundings {
  role: string;
  database: string;
  databaseOid: string;
  readOnly: boolean;
  standby: boolean;
  mayCreate: boolean;
  owner: string | null;
  owned: boolean | null;
  stateOid: string | null;
  sources: Record<string, string> | null;
  mayReadControl: boolean;
}

const surroundingsSql = `
  SELECT quote_ident(current_user) AS role, quote_ident(d.datname) AS database, d.oid AS "databaseOid",
    pg_is_in_recovery() AS standby, current_setting('default_transaction_read_only')::boolean AS "readOnly",
    has_database_privilege(d.oid, 'CREATE') AS "mayCreate",
    n.nspowner::regrole::text AS owner, pg_has_role(n.nspowner, 'USAGE') AS owned,
    (SELECT c.oid FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attname = 'format'
      WHERE c.relnamespace = n.oid AND c.relname = 'state') AS "stateOid",
    (SELECT json_object_agg(proname, encode(sha256(convert_to(prosrc, 'UTF8')), 'hex'))
      FROM pg_proc WHERE pronamespace = n.oid) AS sources,
    has_function_privilege('pg_control_system()', 'EXECUTE') AS "mayReadControl"
  FROM pg_database d LEFT JOIN pg_namespace n ON n.nspname = 'viewtide'
  WHERE d.datname = current_database()`;

const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

/** Refuses a format that is newer than this release. */
export async function readInstallation(database: Queryable): Promise<Installation> {
  const found = (await queryObjects<Surroundings>(database, surroundingsSql))[0]!;
  const stored = found.stateOid !== null && found.owned;
  const { rows } = await database.query(
    `SELECT ${stored ? '(SELECT row_to_json(s.*) FROM viewtide.state s)' : 'NULL'},
      ${found.mayReadControl ? '(pg_control_system()).system_identifier' : 'NULL'}`,
  );
  const [json, system] = rows[0]!;
  const state = JSON.parse(json ?? '{"format":0}') as {
    format: number;
    secret?: string;
    home?: string | null;
  };
  if (state.format > formatVersion) {
    throw new SetupError(
      `The schema "viewtide" has format ${state.format}, from a newer Viewtide; this one knows formats up to ${formatVersion}. Upgrade Viewtide.`,
    );
  }
  const obstacle = obstacleIn(found);
  const place = `${system}/${found.databaseOid}`;
  const home = `${place}/${found.stateOid}`;
  return {
    hasSchema: found.owner !== null,
    format: state.format,
    usable:
      obstacle === null &&
      state.format === formatVersion &&
      storedFunctions.every(({ name }) => found.sources?.[name]),
    obstacle,
    staleFunctions: storedFunctions
      .filter(({ name, body }) => found.sources?.[name] !== sha256(body))
      .map(({ name }) => name),
    place,
    home,
    moved: state.format > 0 && state.home !== home,
    identity: sha256(`${state.secret}/${home}`),
  };
}

function obstacleIn(found: Surroundings): string | null {
  if (found.standby) return 'the database is a standby; connect to the primary';
  if (found.readOnly) return 'the connection is read-only; turn off default_transaction_read_only';
  if (found.owner === null && !found.mayCreate) {
    return `the role may not create the schema "viewtide"; run GRANT CREATE ON DATABASE ${found.database} TO ${found.role}, then "viewtide push"`;
  }
  if (found.owner !== null && !found.owned) {
    return `the schema "viewtide" belongs to ${found.owner}; connect as that role, or run GRANT ${found.owner} TO ${found.role}`;
  }
  return null;
}
