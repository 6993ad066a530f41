import type { Cluster } from './cluster.js';
import { alterTable, createTable, optionOf, readColumns } from './ddl-tables.js';
import { checkQuery } from './grammar.js';
import { sqlName, type CatalogObject } from './objects.js';
import { notImplemented, Refusal } from './refusal.js';
import { match, quote, split, unquote } from './statement.js';
import { queryOf, replaceRows } from './storage.js';
import { viewTraits } from './view-key.js';

type Handler = (cluster: Cluster, parts: string[], sql: string) => unknown;

const HANDLERS: Record<string, Handler> = {
  async 'CREATE SCHEMA (IF NOT EXISTS )?(NAME)'({ writer, objects }, [quietly = '', name]) {
    await writer.run(`CREATE SCHEMA ${quietly} ${name}`);
    objects.schemas.add(unquote(name!));
  },
  async 'DROP SCHEMA (NAME)'({ writer, objects }, [name]) {
    if (objects.all.some(({ schema }) => schema === unquote(name!))) throw new Refusal('schema is not empty');
    await writer.run(`DROP SCHEMA ${name}`);
    objects.schemas.delete(unquote(name!));
  },
  'CREATE TABLE (IF NOT EXISTS )?(NAME)\\s*(\\(.*)': (cluster, [quietly, name, body]) =>
    (quietly && cluster.objects.lookUp(name!)) || createTable(cluster, name!, body!),
  'ALTER TABLE (NAME) (ADD|DROP) COLUMN (.*)': (cluster, [name, action, column]) =>
    alterTable(cluster, name!, action!, column!),
  'CREATE (MATERIALIZED VIEW|VIEW) (NAME) AS (.*)': createView,
  'CREATE INDEX (NAME) ON (NAME)\\s*(?:USING (\\w+) )?\\((.*?)\\)(?: WITH \\(.*\\))?': createIndex,
  'CREATE SOURCE (NAME) WITH \\(.*\\)'({ objects }, [name], sql) {
    const source = objects.draft('source', name!, sql);
    const lacking = ['connector', 'hostname', 'port', 'username', 'password', 'database.name'].find(
      (option) => optionOf(source, option) === undefined,
    );
    if (lacking) throw new Refusal(`connector error: '${lacking}' not found`);
    objects.all.push(source);
  },
  "CREATE SUBSCRIPTION (NAME) FROM (NAME) WITH \\(retention = '(.*)'\\)": createSubscription,
  'DROP (TABLE|MATERIALIZED VIEW|VIEW|INDEX|SOURCE|SUBSCRIPTION) (NAME)( CASCADE)?': (
    cluster,
    [type, name, cascade],
  ) =>
    drop(
      cluster,
      cluster.objects.get(name!, type!.toLowerCase() as CatalogObject['type']),
      cascade !== undefined,
    ),
  "COMMENT ON (TABLE|COLUMN) (\\w+)(?:\\.(\\S+))? IS '(.*)'"({ objects }, [, name, column, text]) {
    const table = objects.get(name!, 'table');
    (table.columns.find((each) => column && each.name === unquote(column)) ?? table).comment = text;
  },
};

/** Each statement commits by itself, with a barrier before it. Undefined for one that is no DDL that RisingWave has. */
export function define(cluster: Cluster, sql: string, schemas: string) {
  for (const [pattern, handler] of Object.entries(HANDLERS)) {
    const found = match(sql, pattern);
    if (!found) continue;
    return cluster
      .alone(async () => {
        await cluster.barrier();
        await cluster.writer.useSchemas(schemas);
        await handler(cluster, found.slice(1), sql);
        await cluster.publish();
      })
      .then(() => backfill(cluster))
      .then(() => ({ tag: split(sql, ' ').slice(0, 2).join('_').toUpperCase() }));
  }
  return undefined;
}

/** A new view is listed while it fills, and its statement returns when that is done. */
async function backfill(cluster: Cluster) {
  const view = cluster.objects.all.at(-1);
  if (!view?.progress) return;
  await cluster.controls.backfill;
  view.progress = undefined;
  await cluster.alone(() => cluster.publish());
}

async function createView(cluster: Cluster, [kind, name, text]: string[]) {
  const { writer, objects } = cluster;
  checkQuery(text!, []);
  const view = objects.draft(kind!.toLowerCase() as CatalogObject['type'], name!, '');
  view.definition = `CREATE ${kind!.toUpperCase()} ${quote(view.name)} AS ${text!.replace(/\s+/g, ' ')}`;
  const holder = view.type === 'view' ? sqlName(view) : queryOf(view);
  const query = await cluster.types.translate(text!);
  await writer.transaction('COMMIT', async () => {
    await writer.run(`CREATE VIEW ${holder} AS ${query}`);
    const inputs = await writer.rows(
      `SELECT DISTINCT refobjid::regclass::text, relnamespace::regnamespace || '.' || quote_ident(relname)
       FROM pg_rewrite r JOIN pg_depend ON objid = r.oid JOIN pg_class c ON c.oid = refobjid
       WHERE ev_class = $1::regclass AND refobjid <> ev_class`,
      [holder],
    );
    view.uses = inputs.map(([, input]) => objects.lookUp(input!)!);
    view.columns = await readColumns(cluster, holder);
    if (view.type === 'view') return;
    if (view.uses.some(({ progress }) => progress)) throw new Refusal('The input is still being created');
    Object.assign(view, viewTraits(query, view), { progress: '40.00%' });
    await writer.run(`CREATE TABLE ${sqlName(view)} (LIKE ${holder})`);
    await replaceRows(writer, view, await writer.rows(`SELECT * FROM ${holder}`));
  });
  objects.all.push(view);
}

function createIndex({ objects }: Cluster, [name, on, method, list]: string[], sql: string) {
  const relation = objects.get(on!, 'table', 'materialized view');
  const index = objects.draft('index', `${quote(relation.schema)}.${name}`, sql);
  const columns = split(list!, ',').map(unquote);
  const unknown = columns.find((column) => !relation.columns.some((each) => each.name === column));
  if (unknown) throw new Refusal(`Item not found: Invalid column: ${unknown}`);
  if (method !== undefined) {
    const metric = optionOf(index, 'distance_type');
    if (!/^(flat|hnsw)$/i.test(method)) throw notImplemented(`index method ${method}`);
    if (!metric) throw new Refusal('distance_type is missing');
    if (!relation.isAppendOnly)
      throw new Refusal(`"${relation.name}" is not append-only but vector index must be append-only`);
    index.vector = { method: method.toLowerCase(), column: columns[0]!, metric };
  }
  objects.all.push({ ...index, uses: [relation] });
}

async function createSubscription(
  { objects, writer }: Cluster,
  [name, from, retention]: string[],
  sql: string,
) {
  const relation = objects.get(from!, 'table', 'materialized view');
  if (relation.progress) throw new Refusal(`table "${relation.name}" does not exist`);
  const [seconds] = await writer.rows('SELECT floor(extract(epoch FROM $1::interval))', [retention]);
  objects.all.push({
    ...objects.draft('subscription', name!, sql),
    uses: [relation],
    retentionMs: Number(seconds![0]) * 1000,
  });
}

async function drop(cluster: Cluster, object: CatalogObject, cascades: boolean) {
  const { objects, writer } = cluster;
  // A relation takes its indexes along unasked.
  const others = objects.dependantsOf(object).filter(({ type }) => type !== 'index');
  if (!cascades && others.length > 0)
    throw new Refusal(`Permission denied: ${object.type} used by ${others.length} other objects`);
  for (const dependant of objects.dependantsOf(object))
    if (objects.all.includes(dependant)) await drop(cluster, dependant, true);
  if (object.type === 'view') await writer.run(`DROP VIEW ${sqlName(object)}`);
  if (object.type === 'table' || object.type === 'materialized view')
    await writer.run(`DROP VIEW IF EXISTS ${queryOf(object)}; DROP TABLE ${sqlName(object)}`);
  if (object.type === 'subscription') object.uses[0]!.log = [];
  objects.all = objects.all.filter((each) => each !== object);
}
