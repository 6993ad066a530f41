import type { Cluster } from './cluster.js';
import type { CatalogObject } from './objects.js';
import { FailedWrite, Refusal, toRefusal } from './refusal.js';
import { masked, NAME, quote, split, unquote } from './statement.js';
import type { Answer, Row } from './wire.js';

const TARGET = new RegExp(String.raw`^(INSERT|UPDATE|DELETE)(?: INTO| FROM)?\s+(${NAME})`, 'i');

/** Finds its rows in the last commit, and shows in the next. The answer echoes what was sent, kept or not. */
export function write(cluster: Cluster, sql: string, values: Row, flushes: boolean): Promise<Answer> {
  const [, word, name] = TARGET.exec(sql)!;
  const verb = word!.toUpperCase();
  const at = masked(sql).search(/\bRETURNING\b/i);
  const [statement, returning] = at < 0 ? [sql] : [sql.slice(0, at), sql.slice(at + 'RETURNING'.length)];

  return cluster.alone(async () => {
    const table = cluster.objects.get(name!, 'table', 'materialized view');
    check(table, verb, statement, returning !== undefined);
    const images = ['old', 'new'].flatMap((image) =>
      table.columns.map((column) => `${image}.${quote(column.name)}`),
    );
    const { fields, rows } = await cluster.writer
      .transaction('ROLLBACK', () =>
        cluster.writer.run(
          `${statement} RETURNING ${[...images, ...(returning ? [returning] : [])]}`,
          values,
        ),
      )
      .catch((error: Error & { code?: string }) => {
        throw !returning && /^2[23]/.test(error.code ?? '')
          ? new FailedWrite(toRefusal(error).message)
          : error;
      });
    const width = table.columns.length;
    for (const row of rows) {
      table.pending.push({
        before: verb === 'INSERT' ? undefined : row.slice(0, width),
        after: verb === 'DELETE' ? undefined : row.slice(width, 2 * width),
      });
    }
    if (flushes) await cluster.barrier();
    const tag = `${verb} ${verb === 'INSERT' ? '0 ' : ''}${rows.length}`;
    return returning
      ? { tag, fields: fields.slice(2 * width), rows: rows.map((row) => row.slice(2 * width)) }
      : { tag };
  });
}

function check(table: CatalogObject, verb: string, statement: string, returns: boolean) {
  if (table.type !== 'table') throw new Refusal(`cannot change materialized view "${table.name}"`);
  if (verb !== 'INSERT' && table.isAppendOnly)
    throw new Refusal('append-only table does not support update or delete');
  if (returns && table.columns.some(({ isGenerated }) => isGenerated))
    throw new Refusal('`RETURNING` clause is not supported for tables with generated columns');
  if (verb !== 'UPDATE') return;
  const assignments = split(statement.slice(masked(statement).search(/\bSET\b/i) + 3), ',');
  if (assignments.some((assignment) => table.key.includes(unquote(split(assignment, '=')[0]!))))
    throw new Refusal('update modifying the PK column is unsupported');
}
