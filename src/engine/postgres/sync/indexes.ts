import { createHash } from 'node:crypto';
import type { IndexConfig } from '../../../config/config.js';
import { qualify, quoteIdentifier } from '../../../sql/identifiers.js';
import { ConfigError } from '../../../support/errors.js';
import type { Queryable } from '../../driver.js';

const OPERATOR_CLASSES = { l2: 'l2', cosine: 'cosine', l1: 'l1', inner_product: 'ip' } as const;
const MAX_NAME_BYTES = 63;

export interface Index {
  /** Follows from the definition, so that a changed index is another one. */
  readonly name: string;
  createSql(db: Queryable): Promise<string>;
}

export interface Indexed {
  readonly schema: string;
  readonly name: string;
}

/** PostgreSQL has no flat index: a search with no index is already exact. */
export function configuredIndexes(relation: Indexed, configs: readonly IndexConfig[] = []): Index[] {
  const indexes = configs
    .filter(({ using }) => using !== 'flat')
    .map(({ columns, unique = false, metric, using = metric ? 'hnsw' : 'btree' }): Index => {
      const list = columns.map(quoteIdentifier).join(', ');
      if (using !== 'hnsw' && using !== 'ivfflat')
        return plainIndex(relation, columns, `${using} (${list})`, unique);
      const name = indexName(relation, columns, [using, list, metric ?? 'l2', unique]);
      return {
        name,
        async createSql(db) {
          const operators = await operatorClass(db, relation, columns[0]!, metric ?? 'l2');
          return createSql(relation, name, `${using} (${list} ${operators})`, unique);
        },
      };
    });
  return withoutRepeats(indexes);
}

/** `using` is all that follows USING. `label` goes into the name. */
export function plainIndex(
  relation: Indexed,
  label: readonly string[],
  using: string,
  unique = false,
): Index {
  const name = indexName(relation, label, [using, unique]);
  return { name, createSql: async () => createSql(relation, name, using, unique) };
}

export function withoutRepeats(indexes: readonly Index[]): Index[] {
  return [...new Map(indexes.map((index) => [index.name, index])).values()];
}

function createSql({ schema, name: table }: Indexed, name: string, using: string, unique: boolean): string {
  return `CREATE ${unique ? 'UNIQUE ' : ''}INDEX ${quoteIdentifier(name)} ON ${qualify(schema, table)} USING ${using}`;
}

function indexName({ name }: Indexed, label: readonly string[], definition: readonly unknown[]): string {
  const suffix = `_${createHash('sha256')
    .update(JSON.stringify([name, definition]))
    .digest('hex')
    .slice(0, 8)}`;
  const characters = Array.from([name, ...label].join('_'));
  while (Buffer.byteLength(characters.join('') + suffix) > MAX_NAME_BYTES) characters.pop();
  return characters.join('') + suffix;
}

async function operatorClass(
  db: Queryable,
  { schema, name }: Indexed,
  column: string,
  metric: keyof typeof OPERATOR_CLASSES,
): Promise<string> {
  const { rows } = await db.query(
    `SELECT n.nspname, t.typname FROM pg_attribute a JOIN pg_type own ON own.oid = a.atttypid
     JOIN pg_type t ON t.oid = coalesce(nullif(own.typbasetype, 0), own.oid) JOIN pg_namespace n ON n.oid = t.typnamespace
     WHERE a.attrelid = $1::regclass AND a.attname = $2 AND t.typname IN ('vector', 'halfvec', 'sparsevec')`,
    [qualify(schema, name), column],
  );
  const [typeSchema, type] = rows[0] ?? [];
  if (!typeSchema) {
    throw new ConfigError(
      `"${name}" has a vector index on "${column}", which is not a vector(n) or halfvec(n) column.`,
    );
  }
  return qualify(typeSchema, `${type}_${OPERATOR_CLASSES[metric]}_ops`);
}
