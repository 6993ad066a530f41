import type { Settings } from '../../config/settings.js';
import { RequestError } from '../../support/errors.js';

type Bounds = Pick<Settings['mcp'], 'maxRows' | 'maxBytes'>;

/** The room in one result. Once a row does not fit, no later one does, so that what is kept has no gaps. */
export class Allowance {
  #rows: number;
  #bytes: number;

  constructor({ maxRows, maxBytes }: Bounds) {
    this.#rows = maxRows;
    this.#bytes = maxBytes;
  }

  /** The leading rows that fit. */
  take<Row>(rows: readonly Row[]): Row[] {
    let count = 0;
    while (count < rows.length && this.#rows > 0 && this.#bytes > 0) {
      this.#bytes -= Buffer.byteLength(JSON.stringify(rows[count])) + 1;
      if (this.#bytes < 0) break;
      this.#rows--;
      count++;
    }
    return rows.slice(0, count);
  }
}

/** For a read that asked for one row beyond `maxRows`, to learn whether there are more. */
export function pageOf<Row>(found: readonly Row[], bounds: Bounds): { rows: Row[]; more: boolean } {
  const rows = new Allowance(bounds).take(found);
  if (rows.length > 0 || found.length === 0) return { rows, more: rows.length < found.length };
  throw new RequestError(
    'LIMIT_EXCEEDED',
    `The first row alone is larger than ${bounds.maxBytes} bytes. Ask for fewer columns, or raise mcp.maxBytes.`,
  );
}
