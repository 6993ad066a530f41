import pg from 'pg';
import type { Answer, Row } from './wire.js';

const TIMESTAMPTZ = 1184;
const TIMES = new Set([1083, 1114, TIMESTAMPTZ]);
const [TEXT, VARCHAR] = [25, 1043];

/** A connection to the PostgreSQL that stores the rows and runs the queries. */
export class Backend {
  private constructor(private readonly client: pg.Client) {}

  static async open(url: string) {
    const options = '-c TimeZone=UTC -c synchronous_commit=off -c jit=off';
    const client = new pg.Client({
      connectionString: url,
      options,
      types: { getTypeParser: () => String } as never,
    });
    await client.on('error', () => {}).connect();
    const backend = new Backend(client);
    await backend.useSchemas('public');
    return backend;
  }

  /** The stand-in's own `now()` comes before PostgreSQL's. */
  useSchemas(list: string) {
    return this.run(`SET search_path = ${list}, stand_in, pg_catalog`);
  }

  /** Values come as RisingWave prints them. */
  async run(text: string, values: unknown[] = []): Promise<Required<Answer>> {
    const result = await this.client.query({ text, values, rowMode: 'array' });
    const { command, fields, rows } = Array.isArray(result) ? result.at(-1) : result;
    const oids: number[] = fields.map(({ dataTypeID }: pg.FieldDef) => dataTypeID);
    return {
      tag: `${command} ${rows.length}`,
      fields: fields.map(({ name }: pg.FieldDef, at: number) => ({
        name,
        oid: oids[at] === TEXT ? VARCHAR : oids[at],
      })),
      rows: rows.map((row: Row) =>
        row.map((value, at) => (value && TIMES.has(oids[at]!) ? respell(value) : value)),
      ),
    };
  }

  async rows(text: string, values?: unknown[]) {
    return (await this.run(text, values)).rows;
  }

  /** `end` is COMMIT or ROLLBACK. A failure always rolls back. */
  async transaction<T>(end: string, work: () => Promise<T>) {
    await this.run('BEGIN');
    try {
      const result = await work();
      await this.run(end);
      return result;
    } catch (error) {
      await this.run('ROLLBACK');
      throw error;
    }
  }

  close() {
    return this.client.end();
  }
}

/** A fraction has three or six digits, and an offset has its minutes. */
function respell(time: string) {
  return time
    .replace(/\.\d+/, (fraction) => fraction.padEnd(fraction.length <= 4 ? 4 : 7, '0'))
    .replace(/\+00$/, '+00:00');
}
