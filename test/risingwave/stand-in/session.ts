import { Backend } from './backend.js';
import type { Cluster } from './cluster.js';
import { queryCursor, SubscriptionCursor, type Cursor } from './cursors.js';
import { define } from './ddl.js';
import { write } from './dml.js';
import { checkQuery } from './grammar.js';
import type { CatalogObject } from './objects.js';
import { allColumns } from './publish-catalog.js';
import { notImplemented, Refusal, toRefusal } from './refusal.js';
import { match, quote, unquote } from './statement.js';
import { planVectorSearch } from './vector-search.js';
import type { Answer, Conversation, Row } from './wire.js';

const DEFAULT_SETTINGS = {
  statement_timeout: '0',
  idle_in_transaction_session_timeout: '60000',
  implicit_flush: 'false',
  visibility_mode: 'default',
  search_path: 'public',
  batch_hnsw_ef_search: '40',
};

const textRows = (names: string[], rows: Row[]): Answer => ({
  tag: `SELECT ${rows.length}`,
  fields: names.map((name) => ({ name, oid: 1043 })),
  rows,
});

/** Names come as SQL would spell them, and a struct's fields follow it as rows of their own. */
function describe(table: CatalogObject) {
  const rows = allColumns(table).flatMap(({ name, spelling, isHidden, comment }) => {
    const spelled = /^[a-z_][a-z\d_]*$/.test(name) ? name : quote(name);
    const fields = [...spelling.matchAll(/(?<=<|, )\S+/g)].map(([field]) => `${spelled}.${field}`);
    return [
      [spelled, spelling, String(isHidden), comment ?? null],
      ...fields.map((field) => [field, '', String(isHidden), null]),
    ];
  });
  return textRows(['Name', 'Type', 'Is Hidden', 'Description'], [...rows, ['primary key', '', null, null]]);
}

/** One client's connection. */
export class Session implements Conversation {
  inTransaction = false;
  readonly #settings: Record<string, string> = { ...DEFAULT_SETTINGS };
  readonly #cursors = new Map<string, Cursor>();
  #backend: Promise<Backend> | undefined;

  constructor(private readonly cluster: Cluster) {}

  async run(sql: string, values: Row | null, name: string): Promise<Answer> {
    const { controls } = this.cluster;
    controls.statements.push(sql);
    try {
      await controls.intercept?.(sql);
      // RisingWave would run these, with names or columns that have gone stale.
      if (name !== '' && !/^(BEGIN|COMMIT|ROLLBACK)/i.test(sql))
        throw new Refusal('The stand-in refuses prepared queries');
      if (values && /^FETCH/i.test(sql))
        throw new Refusal('The stand-in refuses FETCH by the extended protocol');
      return await this.#dispatch(sql, values ?? []);
    } catch (error) {
      controls.refusals.push(toRefusal(error as Error).message);
      throw error;
    }
  }

  async close() {
    for (const cursor of this.#cursors.values()) this.cluster.controls.cursors.delete(cursor);
    await (await this.#backend?.catch(() => undefined))?.close();
  }

  async #dispatch(sql: string, values: Row): Promise<Answer> {
    const { cluster } = this;
    let found;
    if (match(sql, 'SELECT version\\(\\)'))
      return textRows(
        ['version'],
        [[`PostgreSQL 13.14.0-RisingWave-${cluster.controls.version} (stand-in)`]],
      );
    if (/^(SELECT|WITH|VALUES|\()/i.test(sql)) return this.#query(sql, values);
    if ((found = match(sql, 'DECLARE (\\w+) CURSOR FOR (.*)'))) {
      return this.#declare(found[1]!, queryCursor(await this.#query(found[2]!, values)));
    }
    if (/^(INSERT|UPDATE|DELETE)/i.test(sql)) {
      this.#requireWritable();
      checkQuery(sql, values);
      return write(
        cluster,
        await cluster.types.translate(sql),
        values,
        this.#settings.implicit_flush === 'true',
      );
    }
    if (values.length > 0) throw notImplemented('parameters in this statement');

    if ((found = match(sql, 'SET (?:LOCAL )?(\\w+) (?:=|TO) (.*)'))) return this.#set(found[1]!, found[2]!);
    if (match(sql, 'BEGIN.*')) return this.#begin(/READ ONLY/i.test(sql));
    if (match(sql, '(COMMIT|ROLLBACK)')) {
      if (this.inTransaction) await (await this.#open()).run('ROLLBACK');
      this.inTransaction = false;
      for (const [cursorName, cursor] of this.#cursors)
        if (!(cursor instanceof SubscriptionCursor)) this.#cursors.delete(cursorName);
      return { tag: sql.toUpperCase() };
    }
    if (match(sql, 'FLUSH')) return cluster.flush().then(() => ({ tag: 'FLUSH' }));
    if ((found = match(sql, 'DECLARE (\\w+) SUBSCRIPTION CURSOR FOR (NAME) SINCE (\\d+)'))) {
      const cursor = new SubscriptionCursor(
        cluster,
        cluster.objects.get(found[2]!, 'subscription'),
        Number(found[3]),
      );
      const answer = this.#declare(found[1]!, cursor);
      cluster.controls.cursors.add(cursor);
      return answer;
    }
    if ((found = match(sql, "FETCH (\\d+) FROM (\\w+)(?: WITH \\(timeout = '(\\d+)s'\\))?"))) {
      const cursor = this.#cursors.get(found[2]!);
      if (!cursor) throw new Refusal(`Cannot find cursor \`${found[2]}\``);
      return cursor.fetch(Number(found[1]), found[3] ? Number(found[3]) * 1000 : null);
    }
    if ((found = match(sql, 'CLOSE (\\w+)'))) {
      cluster.controls.cursors.delete(this.#cursors.get(found[1]!)!);
      if (!this.#cursors.delete(found[1]!)) throw new Refusal(`cursor \`${found[1]}\` don't exists`);
      return { tag: 'CLOSE CURSOR' };
    }
    if ((found = match(sql, 'EXPLAIN (?:CREATE MATERIALIZED VIEW NAME AS )?(.*)')))
      return this.#explain(found[1]!);
    if ((found = match(sql, 'DESCRIBE (NAME)'))) return describe(cluster.objects.get(found[1]!, 'table'));
    this.#requireWritable();
    const defined = define(cluster, sql, this.#settings.search_path!);
    if (!defined)
      throw new Refusal(`sql parser error: the stand-in knows no such statement: ${sql.slice(0, 40)}`);
    return defined;
  }

  #open() {
    return (this.#backend ??= Backend.open(this.cluster.url));
  }

  #requireWritable() {
    if (this.inTransaction) throw new Refusal('Permission denied: cannot execute in a read-only transaction');
  }

  /** Only a read-only transaction is one. Any other BEGIN starts nothing. */
  async #begin(isReadOnly: boolean) {
    const { controls, heldSnapshot } = this.cluster;
    if (isReadOnly && !this.inTransaction) {
      const lags = controls.laggingReads > 0 && controls.laggingReads-- > 0;
      const snapshot = lags ? `SET TRANSACTION SNAPSHOT '${heldSnapshot}';` : '';
      await (
        await this.#open()
      ).run(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${snapshot} SAVEPOINT sound`);
      this.inTransaction = true;
    }
    return { tag: 'BEGIN' };
  }

  /** SET LOCAL is a plain SET, and no transaction takes one back. */
  async #set(name: string, value: string) {
    if (!Object.hasOwn(DEFAULT_SETTINGS, unquote(name)))
      throw new Refusal(`unrecognized configuration parameter "${name}"`);
    this.#settings[unquote(name)] = value;
    if (name === 'search_path') await (await this.#open()).useSchemas(value);
    if (name === 'statement_timeout') {
      const unit = /^2\.[67]\./.test(this.cluster.controls.version) ? 's' : 'ms';
      await (await this.#open()).run(`SET statement_timeout = '${value}${unit}'`);
    }
    return { tag: 'SET_VARIABLE' };
  }

  async #query(sql: string, values: Row) {
    const { objects, types } = this.cluster;
    checkQuery(sql, values);
    const planned = planVectorSearch(objects, sql, Number(this.#settings.batch_hnsw_ef_search));
    const backend = await this.#open();
    try {
      return await backend.run(await types.translate(planned.sql), values);
    } catch (error) {
      // An error does not abort a transaction.
      if (this.inTransaction) await backend.run('ROLLBACK TO sound');
      throw error;
    }
  }

  async #explain(sql: string) {
    await this.#query(`SELECT 1 FROM (${sql}) AS explained LIMIT 0`, []);
    const { index } = planVectorSearch(this.cluster.objects, sql, 0);
    const step = index
      ? `BatchVectorSearch { top_n: 1, index_name: ${JSON.stringify(index.name)} }`
      : 'BatchScan';
    return textRows(['QUERY PLAN'], [['BatchExchange'], [`└─${step}`]]);
  }

  #declare(name: string, cursor: Cursor) {
    if (this.#cursors.has(name)) throw new Refusal(`cursor \`${name}\` already exists`);
    this.#cursors.set(name, cursor);
    return { tag: 'DECLARE CURSOR' };
  }
}
