import type { Column } from '../../catalog/catalog.js';
import type { Position, RowChange, Snapshot } from '../../engine/changes.js';
import type { Reader } from '../../engine/session.js';
import { columnsOf, filterKey } from '../../plan/filter.js';
import { allRows } from '../../plan/read.js';
import type { TextRow } from '../../values/text-row.js';
import { routesOf, type Route } from '../routing/routes.js';
import { isPassing } from '../scheduling/retries.js';
import type { Services } from '../services.js';
import { digest } from './cursors.js';
import { net } from './net.js';
import { createSieve, project, type Sieve } from './sieve.js';
import { lists, type List, type StreamSpec } from './stream-spec.js';
import { messageRows, TranscriptWriter } from './transcript-writer.js';
import type { Transcript } from './transcript.js';

/** A place in the log, and the columns whose logged values can be compared from there on. */
export interface Bookmark {
  readonly position: Position;
  readonly compared: readonly Column[];
}

/** A transcript, which the caller must release, and the position at its end. */
export interface Leg {
  readonly transcript: Transcript;
  readonly position: Position;
}

/** Writes the transcripts of one change stream over a logged relation. It keeps no position of its own. */
export class LogScribe {
  readonly routes: readonly Route[];
  readonly #sieve: Sieve;
  readonly #scope: string;
  /** What the subscriber's rows depend on. A cursor survives a change to any other column. */
  readonly #needed: readonly Column[];
  readonly #layouts: readonly [all: string, needed: string];

  constructor(
    private readonly services: Services,
    readonly spec: StreamSpec,
  ) {
    const { relation, where, key, selected } = spec;
    this.routes = routesOf(relation, where);
    this.#sieve = createSieve(relation, where);
    this.#scope = digest(['log', relation.id, relation.version, filterKey(where)]);
    const needed = new Set([...selected, ...(key ?? []), ...columnsOf(where)]);
    this.#needed = relation.columns.filter((column) => needed.has(column));
    this.#layouts = [layoutOf(relation.columns), layoutOf(this.#needed)];
  }

  open(cursor: string): Bookmark | null {
    const [position, all, needed] = this.services.cursors.open(this.#scope, cursor) ?? [];
    if (position === undefined) return null;
    if (all === this.#layouts[0]) return { position, compared: this.spec.compared };
    const compared = this.spec.compared.filter((column) => this.#needed.includes(column));
    return needed === this.#layouts[1] ? { position, compared } : null;
  }

  /** A message with nothing but a cursor. */
  mark(position: Position): Leg {
    return this.#finish(new TranscriptWriter(this.spec.format, false), position);
  }

  /** A reset with every row, or for a stream without snapshots a mark at the present. */
  async start(): Promise<Leg> {
    const { reads } = this.services;
    const { relation, where, columns, format, snapshot: wantsRows } = this.spec;
    const fill = (writer: TranscriptWriter) => async (snapshot: Snapshot) => {
      // Rendering no rows finds what is wrong with the selection, also for an empty relation.
      const [position] = await Promise.all([snapshot.position(), format.render([], lists, snapshot)]);
      const pages = wantsRows ? snapshot.scan({ ...allRows(relation, where), columns }) : [];
      for await (const page of pages) await this.#add(writer, 'inserted', page, snapshot);
      return position;
    };
    return this.#write(wantsRows, (writer) => reads.inBulk(() => reads.quick(fill(writer)))).catch(
      (error: unknown) => {
        if (isPassing(error)) throw error;
        return this.#write(wantsRows, (writer) => reads.slow(fill(writer)));
      },
    ) as Promise<Leg>;
  }

  /** From changes at hand, which must be all on this stream's routes up to `position`. */
  async advance(changes: readonly RowChange[], position: Position): Promise<Leg> {
    const { engine } = this.services;
    return this.#write(false, async (writer) => {
      const add = (reader: Reader): Promise<void> =>
        this.#addChanges(writer, changes, this.spec.compared, reader);
      await (this.spec.readsLinks ? engine.read(add) : add(engine.reader));
      return position;
    }) as Promise<Leg>;
  }

  /** From the log. Null where it cannot tell. */
  replay({ position, compared }: Bookmark, shared: boolean): Promise<Leg | null> {
    const stretch = { relation: this.spec.relation, from: position, groupBy: this.spec.key ?? compared };
    return this.#write(false, (writer) =>
      this.services.replays.replay(
        stretch,
        {
          routes: this.routes,
          accept: (changes, reader) => this.#addChanges(writer, changes, compared, reader),
        },
        shared,
      ),
    );
  }

  async #write(
    reset: boolean,
    fill: (writer: TranscriptWriter) => Promise<Position | null>,
  ): Promise<Leg | null> {
    const writer = new TranscriptWriter(this.spec.format, reset);
    let leg: Leg | null = null;
    try {
      const position = await fill(writer);
      if (position !== null) leg = this.#finish(writer, position);
      return leg;
    } finally {
      if (!leg) writer.transcript.release();
    }
  }

  #finish(writer: TranscriptWriter, position: Position): Leg {
    const cursor = this.services.cursors.seal(this.#scope, [position, ...this.#layouts]);
    return { transcript: writer.finish(cursor), position };
  }

  async #addChanges(
    writer: TranscriptWriter,
    changes: readonly RowChange[],
    compared: readonly Column[],
    reader: Reader,
  ): Promise<void> {
    const { columns, key } = this.spec;
    const rows = net(await this.#sieve(changes, reader), {
      whole: this.#identityBy(compared),
      key: key && this.#identityBy(key),
    });
    const positions = this.#positionsOf(columns);
    for (const list of lists) {
      await this.#add(
        writer,
        list,
        rows[list].map((row) => project(row, positions)),
        reader,
      );
    }
  }

  async #add(writer: TranscriptWriter, list: List, rows: readonly TextRow[], reader: Reader): Promise<void> {
    for (let start = 0; start < rows.length; start += messageRows) {
      writer.add(list, await this.spec.format.render(rows.slice(start, start + messageRows), [list], reader));
    }
  }

  #identityBy(columns: readonly Column[]): (row: TextRow) => string {
    const positions = this.#positionsOf(columns);
    return (row) => JSON.stringify(project(row, positions));
  }

  #positionsOf(columns: readonly Column[]): number[] {
    return columns.map((column) => this.spec.relation.columns.indexOf(column));
  }
}

function layoutOf(columns: readonly Column[]): string {
  return digest(columns.flatMap(({ name, version }) => [name, version]));
}
