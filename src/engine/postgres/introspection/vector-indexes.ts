import type { Metric, VectorIndex } from '../../../catalog/catalog.js';
import type { Queryable } from '../../driver.js';
import { isUserSchemaSql } from '../capture/catalog-sql.js';
import { groupBy, queryObjects } from './query-objects.js';

interface IndexFacts extends Omit<VectorIndex, 'metric'> {
  readonly relation: string;
  readonly number: number;
  readonly operators: string;
}

/** A view's column that passes on a column of another relation unchanged. */
interface Passage {
  readonly relation: string;
  readonly number: number;
  readonly column: string;
  readonly from: string;
}

const metrics: Readonly<Record<string, Metric>> = {
  l2: 'L2',
  cosine: 'COSINE',
  l1: 'L1',
  ip: 'INNER_PRODUCT',
};

const castSql = 'format_type(own.atttypid, own.atttypmod)';

// The only expression that a search can repeat is a cast of one column.
const indexesSql = `
  SELECT x.indrelid AS relation, c.relname AS name, a.attname AS "column", a.attnum AS number, m.amname AS method,
    split_part(o.opcname, '_', 2) AS operators, CASE WHEN x.indkey[0] = 0 THEN ${castSql} END AS "cast",
    pg_get_expr(x.indpred, x.indrelid) AS predicate
  FROM pg_am m JOIN pg_class c ON c.relam = m.oid JOIN pg_namespace n ON n.oid = c.relnamespace
  JOIN pg_index x ON x.indexrelid = c.oid JOIN pg_opclass o ON o.oid = x.indclass[0]
  JOIN pg_attribute own ON own.attrelid = c.oid AND own.attnum = 1
  JOIN pg_attribute a ON a.attrelid = x.indrelid AND a.attnum > 0 AND CASE
    WHEN x.indkey[0] <> 0 THEN a.attnum = x.indkey[0]
    WHEN m.amname IN ('hnsw', 'ivfflat') THEN pg_get_expr(x.indexprs, x.indrelid) = '(' || quote_ident(a.attname) || ')::' || ${castSql} END
  WHERE m.amname IN ('hnsw', 'ivfflat') AND x.indisvalid AND o.opcname ~ '^(vector|halfvec)_(l2|cosine|l1|ip)_ops$'
    AND ${isUserSchemaSql('n.nspname')}
  ORDER BY x.indrelid, c.relname`;

// A subquery's columns may match as well. That costs nothing, since the planner has the last word.
const passagesSql = `
  SELECT DISTINCT a.attrelid AS relation, a.attnum AS number, a.attname AS "column", m[2] || '/' || m[3] AS "from"
  FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
  JOIN pg_rewrite w ON w.ev_class = c.oid AND w.rulename = '_RETURN',
    regexp_matches(w.ev_action::text,
      ':resno (\\d+) :resname (?:\\\\.|[^ \\\\])+ :ressortgroupref \\d+ :resorigtbl (\\d+) :resorigcol (\\d+)', 'g') m
  WHERE c.relkind = 'v' AND m[1]::integer = a.attnum AND (t.typname IN ('vector', 'halfvec') OR t.typtype = 'd')
    AND c.oid >= 16384
  ORDER BY 1, 2, 4`;

/** A table has its own vector indexes, and a view those of the columns that it passes on. By oid. */
export async function readVectorIndexes(database: Queryable): Promise<(oid: string) => VectorIndex[]> {
  const indexes = await queryObjects<IndexFacts>(database, indexesSql);
  const passages = indexes.length > 0 ? await queryObjects<Passage>(database, passagesSql) : [];
  const all = [...indexes, ...passages];
  const byRelation = groupBy(all, ({ relation }) => relation);
  const byColumn = groupBy(all, ({ relation, number }) => `${relation}/${number}`);

  return (oid) =>
    (byRelation.get(oid) ?? []).flatMap((start) => {
      const reached = new Set([start]);
      for (const step of reached)
        if ('from' in step) for (const next of byColumn.get(step.from) ?? []) reached.add(next);
      return [...reached].flatMap((index) => {
        if ('from' in index) return [];
        const { name, method, operators, cast, predicate } = index;
        return [{ name, column: start.column, method, metric: metrics[operators]!, cast, predicate }];
      });
    });
}
