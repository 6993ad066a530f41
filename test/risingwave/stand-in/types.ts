import type { Backend } from './backend.js';
import { replaceCode, split } from './statement.js';

/** Stands a PostgreSQL type in for each vector, map and struct, and remembers RisingWave's name for it. */
export class Types {
  readonly #byText = new Map<string, Promise<string>>();
  readonly #spellings = new Map<string, string>();

  /** `backend` is in no transaction, so a type outlives the statement that first named it. */
  constructor(private readonly backend: Backend) {}

  /** Innermost types first. */
  async translate(sql: string): Promise<string> {
    const pattern = /\bvector\(\d+\)|\bmap\([^()]*\)|\bstruct<[^<>()]*>/gi;
    const found: string[] = [];
    replaceCode(sql, pattern, (text) => (found.push(text), text));
    if (found.length === 0)
      return replaceCode(sql, /pg_catalog\.pg_constraint/g, () => 'rw_catalog.pg_constraint');
    const names: string[] = [];
    for (const text of found) {
      if (!this.#byText.has(text))
        this.#byText.set(text, this.#create(text, `stand_in_type_${this.#byText.size}`));
      names.push(await this.#byText.get(text)!);
    }
    return this.translate(replaceCode(sql, pattern, () => names.shift()!));
  }

  /** From what `format_type` gives. */
  spell(type: string) {
    return type.replace(/^(?:stand_in\.)?(\w+)/, (all, name) =>
      name === 'text' ? 'character varying' : (this.#spellings.get(name) ?? all),
    );
  }

  async #create(text: string, name: string) {
    const inside = text.slice(text.search(/[(<]/) + 1, -1);
    const spell = async (type: string) =>
      this.spell((await this.backend.rows('SELECT format_type($1::regtype, NULL)', [type]))[0]![0]!);
    const parts = [];
    if (/^struct/i.test(text)) {
      await this.backend.run(`CREATE TYPE stand_in.${name} AS (${inside})`);
      for (const field of split(inside, ',')) {
        const [label, ...type] = split(field, ' ');
        parts.push(`${label} ${await spell(type.join(' '))}`);
      }
      this.#spellings.set(name, `struct<${parts.join(', ')}>`);
    } else if (/^map/i.test(text)) {
      await this.backend.run(`CREATE DOMAIN stand_in.${name} AS text`);
      for (const type of split(inside, ',')) parts.push(await spell(type));
      this.#spellings.set(name, `map(${parts.join(',')})`);
    } else {
      await this.backend.run(
        `CREATE DOMAIN stand_in.${name} AS text CHECK (cardinality(stand_in.items(VALUE)) = ${inside})`,
      );
      this.#spellings.set(name, `vector(${inside})`);
    }
    return name;
  }
}
