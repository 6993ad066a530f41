import type { Format, List, RenderedRow } from './stream-spec.js';
import { Transcript } from './transcript.js';

export const messageRows = 1000;
const messageBytes = 256 * 1024;

/** Cuts rows into messages of bounded size. Only the first says `reset`, only the last has the cursor. */
export class TranscriptWriter {
  readonly transcript: Transcript;
  #lists = emptyLists();
  #rows = 0;
  #bytes = 0;

  constructor(
    private readonly format: Format,
    reset: boolean,
  ) {
    this.transcript = new Transcript(reset);
    this.transcript.empty = !reset;
  }

  add(list: List, rows: Iterable<RenderedRow>): void {
    for (const row of rows) {
      if (this.#rows >= messageRows || this.#bytes >= messageBytes) this.#flush(null);
      this.transcript.empty = false;
      this.#lists[list].push(row);
      this.#rows++;
      for (const json of row.json) this.#bytes += json.length;
    }
  }

  finish(cursor: string): Transcript {
    this.#flush(cursor);
    this.transcript.cursor = cursor;
    return this.transcript;
  }

  #flush(cursor: string | null): void {
    const reset = this.transcript.reset && this.transcript.length === 0;
    this.transcript.append(this.format.compose({ ...this.#lists, reset, cursor }));
    this.#lists = emptyLists();
    this.#rows = this.#bytes = 0;
  }
}

function emptyLists(): Record<List, RenderedRow[]> {
  return { inserted: [], updated: [], deleted: [] };
}
