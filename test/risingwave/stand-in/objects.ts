import { Refusal } from './refusal.js';
import { quote, split, unquote } from './statement.js';
import type { Row } from './wire.js';

export interface Column {
  name: string;
  /** PostgreSQL's type, and RisingWave's. */
  type: string;
  spelling: string;
  isNullable: boolean;
  isGenerated: boolean;
  comment?: string;
}

/** A row that went, one that came, or both for an update. */
export interface Change {
  before?: Row;
  after?: Row;
}

export interface CatalogObject {
  id: number;
  type: 'table' | 'materialized view' | 'view' | 'source' | 'index' | 'subscription';
  schema: string;
  name: string;
  definition: string;
  uses: CatalogObject[];
  columns: Column[];
  /** Names that are not among `columns` are hidden columns. */
  key: string[];
  isAppendOnly: boolean;
  keepsFirst: boolean;
  comment?: string;
  /** Of a backfill that is under way. */
  progress?: string;
  /** The committed rows, by their `ctid`. */
  rows: Map<string, Row>;
  /** Written, but not committed before the next barrier. */
  pending: Change[];
  log: { epoch: number; changes: Change[] }[];
  retentionMs?: number;
  vector?: { method: string; column: string; metric: string };
}

export const sqlName = ({ schema, name }: { schema: string; name: string }) =>
  `${quote(schema)}.${quote(name)}`;

export function parseName(text: string) {
  const [name, schema = 'public'] = split(text, '.').map(unquote).reverse();
  return { schema, name: name! };
}

export class Objects {
  readonly schemas = new Set(['public']);
  /** In the order of creation, so each comes after what it reads. */
  all: CatalogObject[] = [];
  #lastId = 0;

  lookUp(text: string) {
    const { schema, name } = parseName(text);
    return this.all.find((object) => object.schema === schema && object.name === name);
  }

  get(text: string, ...types: CatalogObject['type'][]) {
    const object = this.lookUp(text);
    if (object && types.includes(object.type)) return object;
    throw new Refusal(`${types[0]} not found: ${parseName(text).name}`, '42704');
  }

  /** An object that is not yet listed. */
  draft(type: CatalogObject['type'], text: string, definition: string): CatalogObject {
    const { schema, name } = parseName(text);
    if (!this.schemas.has(schema)) throw new Refusal(`schema not found: ${schema}`, '42704');
    if (this.lookUp(text)) throw new Refusal(`${type} with name ${name} exists`, '42710');
    const empty = { uses: [], columns: [], key: [], rows: new Map(), pending: [], log: [] };
    return {
      id: ++this.#lastId,
      type,
      schema,
      name,
      definition,
      isAppendOnly: false,
      keepsFirst: false,
      ...empty,
    };
  }

  dependantsOf(object: CatalogObject) {
    return this.all.filter(({ uses }) => uses.includes(object));
  }
}
