import pg from 'pg';
import { sizeOf, type SqlText, type TextRow } from '../../values/text-row.js';
import type { Result } from '../driver.js';

export interface Step {
  readonly text: string;
  readonly values: readonly SqlText[];
  /** Empty for a statement that is not kept. */
  readonly name: string;
  /** The server already holds the statement under `name`. */
  readonly isPrepared: boolean;
}

/** A script goes as one text, and may hold several statements. Steps stop at the first that fails. */
export type Request =
  { readonly script: string } | { readonly steps: readonly Step[]; readonly namesToClose: readonly string[] };

/** What the last statement of a request gave. */
export interface Reply extends Result {
  /** Such as `COMMIT` or `INSERT 0 2`. */
  readonly tag: string;
}

/**
 * One round trip. Unlike pg's own query it takes several statements, so that BEGIN costs no trip
 * and nothing runs if BEGIN fails, and it hands over rows as they were read.
 * pg pipelines only subclasses of its Query, and calls the `handle` methods.
 */
export class Exchange extends pg.Query {
  #reply: { columns: string[]; rows: TextRow[]; rowCount: number; tag: string } | undefined;
  #columns: string[] = [];
  #rows: TextRow[] = [];

  constructor(
    request: Request,
    private bytesLeft: number,
    private readonly settle: (error: Error | undefined, reply?: Reply) => void,
  ) {
    super('');
    this.submit = (wire) => write(wire, request);
  }

  get hasOverflowed(): boolean {
    return this.bytesLeft < 0;
  }

  handleRowDescription({ fields }: { fields: { name: string }[] }): void {
    this.#columns = fields.map((field) => field.name);
  }

  handleDataRow({ fields }: { fields: TextRow }): void {
    this.bytesLeft -= sizeOf(fields);
    if (!this.hasOverflowed) this.#rows.push(fields);
  }

  handleCommandComplete({ text: tag }: { text: string }): void {
    const rowCount = Number(tag.slice(tag.lastIndexOf(' ') + 1)) || this.#rows.length;
    this.#reply = { columns: this.#columns, rows: this.#rows, rowCount, tag };
    this.#columns = [];
    this.#rows = [];
  }

  handleError(error: Error): void {
    this.settle(error);
  }

  handleReadyForQuery(): void {
    this.settle(undefined, this.#reply ?? { columns: [], rows: [], rowCount: 0, tag: '' });
  }
}

function write(wire: pg.Connection, request: Request): void {
  if ('script' in request) return wire.query(request.script);
  for (const name of request.namesToClose) wire.close({ type: 'S', name }, true);
  for (const step of request.steps) {
    if (!step.isPrepared) wire.parse({ name: step.name, text: step.text, types: [] }, true);
    wire.bind({ statement: step.name, values: step.values.map(toParameter) }, true);
    if (step === request.steps.at(-1)) wire.describe({ type: 'P' }, true);
    wire.execute({}, true);
  }
  wire.sync();
}

/** Anything but text would throw halfway through a message, and leave the connection unusable. */
function toParameter(value: SqlText | undefined): SqlText {
  return value == null ? null : String(value);
}
