import { Backend } from './backend.js';
import type { Cluster } from './cluster.js';
import { checkColumns } from './grammar.js';
import { sqlName, type CatalogObject, type Column } from './objects.js';
import { Refusal } from './refusal.js';
import { masked, match, parenthesised, quote, replaceCode, split, unquote } from './statement.js';
import { replaceRows } from './storage.js';

export async function readColumns({ writer, types }: Cluster, relation: string): Promise<Column[]> {
  const rows = await writer.rows(
    `SELECT attname, format_type(atttypid, NULL), attnotnull, attgenerated <> '', attndims
     FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
    [relation],
  );
  return rows.map(([name, type, notNull, generated, dimensions]) => ({
    name: name!,
    type: type!,
    spelling: types.spell(type!) + '[]'.repeat(Math.max(0, Number(dimensions) - 1)),
    isNullable: notNull === 'f',
    isGenerated: generated === 't',
  }));
}

/** PostgreSQL gets no key, so that it refuses no duplicate. */
function toPostgres(column: string) {
  const plain = replaceCode(column, /\bprimary key\b/gi, () => '');
  const as = masked(plain).search(/^[^(]*\bas\b/i) < 0 ? -1 : masked(plain).search(/\bas\b/i);
  return as < 0 ? plain : `${plain.slice(0, as)} GENERATED ALWAYS AS (${plain.slice(as + 2)}) STORED`;
}

/** The text is printed anew, so it never equals what was sent. */
function printed(table: CatalogObject, list: string, options: string) {
  const upper = replaceCode(list, /\b(default|not null|primary key|int)\b/gi, (word) => word.toUpperCase());
  return `CREATE TABLE ${quote(table.name)} (${upper})${options}`;
}

export async function createTable(cluster: Cluster, name: string, body: string) {
  const [list, options] = parenthesised(body);
  const table = cluster.objects.draft('table', name, '');
  table.definition = printed(table, list, options.replace(/ON CONFLICT IGNORE/i, 'ON CONFLICT DO NOTHING'));
  const [, source, upstream] = match(options.trim(), "FROM (NAME) TABLE '(.*)'") ?? [];
  if (source) return copyTable(cluster, table, cluster.objects.get(source, 'source'), upstream!);
  if (!match(options.trim(), '(APPEND ONLY)?\\s*(ON CONFLICT (DO NOTHING|IGNORE|OVERWRITE|DO UPDATE FULL))?'))
    throw new Refusal(`sql parser error: expected end of statement, found: ${options}`);

  checkColumns(list);
  const items = split(await cluster.types.translate(list), ',');
  const constraint = items.find((item) => /^PRIMARY KEY/i.test(item));
  const inline = items.find((item) => item !== constraint && /\bPRIMARY KEY\b/i.test(masked(item)));
  const key = constraint
    ? split(parenthesised(constraint)[0], ',')
    : inline
      ? [split(inline, ' ')[0]!]
      : ['_row_id'];
  const columns = items.filter((item) => item !== constraint).map(toPostgres);
  await cluster.writer.run(`CREATE TABLE ${sqlName(table)} (${columns})`);
  table.key = key.map(unquote);
  table.columns = await readColumns(cluster, sqlName(table));
  table.isAppendOnly = /APPEND ONLY/i.test(options);
  table.keepsFirst = table.isAppendOnly || /DO NOTHING|IGNORE/i.test(options);
  cluster.objects.all.push(table);
}

export function optionOf({ definition }: CatalogObject, name: string) {
  return new RegExp(`[ (]${name} = '((?:[^']|'')*)'`).exec(definition)?.[1]!.replaceAll("''", "'");
}

/** It takes the upstream table's rows once, and follows none of its changes. */
async function copyTable(cluster: Cluster, table: CatalogObject, source: CatalogObject, upstream: string) {
  const [user, password, host, port, database] = [
    'username',
    'password',
    'hostname',
    'port',
    'database.name',
  ].map((name) => encodeURIComponent(optionOf(source, name)!));
  if (`${host}:${port}` !== new URL(cluster.url).host)
    throw new Refusal('connector error: the stand-in reads only from the PostgreSQL of the tests');
  const origin = await Backend.open(`postgres://${user}:${password}@${host}:${port}/${database}`);
  try {
    const columns = await readColumns({ ...cluster, writer: origin } as Cluster, upstream);
    const key = await origin.rows(
      `SELECT attname FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey)
       WHERE indrelid = $1::regclass AND indisprimary`,
      [upstream],
    );
    await cluster.writer.run(
      `CREATE TABLE ${sqlName(table)} (${columns.map(({ name, type }) => `${quote(name)} ${type}`)})`,
    );
    table.columns = columns.map((column) => ({ ...column, isNullable: true }));
    table.key = key.map(([name]) => name!);
    table.uses = [source];
    await replaceRows(cluster.writer, table, await origin.rows(`SELECT * FROM ${upstream}`));
    cluster.objects.all.push(table);
  } finally {
    await origin.close();
  }
}

function checkNewColumn(column: string) {
  checkColumns(column);
  const code = masked(column);
  if (/^[^(]*\bas\b/i.test(code)) throw new Refusal('alter table add generated columns is not supported');
  if (/\bnot null\b/i.test(code) && !/\bdefault\b/i.test(code))
    throw new Refusal('alter table add NOT NULL columns must have default value');
}

export async function alterTable(cluster: Cluster, name: string, action: string, column: string) {
  const table = cluster.objects.get(name, 'table');
  const adds = action.toUpperCase() === 'ADD';
  const [list, options] = parenthesised(table.definition);
  if (adds) checkNewColumn(column);
  else if (table.key.includes(unquote(column))) throw new Refusal('Not supported: drop a primary key column');
  const change = adds ? toPostgres(await cluster.types.translate(column)) : column;
  await cluster.writer.run(`ALTER TABLE ${sqlName(table)} ${action} COLUMN ${change}`);

  const old = table.columns;
  table.columns = await readColumns(cluster, sqlName(table));
  const places = table.columns.map((each) => old.findIndex((other) => other.name === each.name));
  table.columns.forEach((each, at) => (each.comment = old[places[at]!]?.comment));
  const reshape = (row?: (string | null)[]) => row && places.map((place) => row[place] ?? null);
  for (const entry of table.log)
    entry.changes = entry.changes.map(({ before, after }) => ({
      before: reshape(before),
      after: reshape(after),
    }));
  const rows = await cluster.writer.rows(`SELECT ctid, * FROM ${sqlName(table)}`);
  table.rows = new Map(rows.map(([ctid, ...row]) => [ctid!, row]));
  const kept = split(list, ',').filter((item) => unquote(split(item, ' ')[0]!) !== unquote(column));
  table.definition = printed(table, [...kept, ...(adds ? [column] : [])].join(', '), options);
}
