import { quoteIdentifier } from '../../../sql/identifiers.js';
import { SetupError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';
import { step, type Step } from './step.js';

export function isVectorType(name: string): boolean {
  return ['vector', 'halfvec', 'sparsevec'].includes(name);
}

/** Creates pgvector in `schema`, unless the database has it somewhere. */
export async function planVectorExtension(db: Queryable, schema: string): Promise<Step[]> {
  const { rows } = await db.query(
    `SELECT installed_version FROM pg_available_extensions WHERE name = 'vector'`,
  );
  if (rows.length === 0) {
    throw new SetupError(
      'The config uses vectors, but this PostgreSQL server has no pgvector. Install that extension on the server, ' +
        'or use the embedded database, which has it.',
    );
  }
  if (rows[0]![0] !== null) return [];
  const sql = `CREATE EXTENSION vector SCHEMA ${quoteIdentifier(schema)}`;
  return [step('Create the extension vector', (ddl) => ddl.run(sql))];
}
