import type { Reader } from '../../engine/session.js';
import { filterKey } from '../../plan/filter.js';
import { allRows } from '../../plan/read.js';
import { RequestError } from '../../support/errors.js';
import type { Cohort, Member } from '../cohort.js';
import { WatchedRead } from '../queries/watched-read.js';
import type { Services } from '../services.js';
import { cursorExpired, digest } from './cursors.js';
import { net } from './net.js';
import { project } from './sieve.js';
import { lists, type RenderedRow, type StreamSpec } from './stream-spec.js';
import { TranscriptWriter } from './transcript-writer.js';
import type { Transcript } from './transcript.js';

interface HeldRow {
  readonly rendered: RenderedRow;
  readonly key: string;
  /** What the subscriber sees of it. */
  readonly appearance: string;
  readonly whole: string;
}

/**
 * A change stream that the log cannot serve: it reads the whole result again and sends the
 * difference. Its cursor is a digest of the result, so it resumes exactly when nothing differs.
 */
export class DiffStream implements Cohort<Transcript> {
  readonly #members = new Set<Member<Transcript>>();
  readonly #arriving = new Set<Member<Transcript>>();
  readonly #read: WatchedRead<HeldRow[]>;
  readonly #scope: string;
  #rows: HeldRow[] | undefined;
  #cursor = '';
  #snapshot: Transcript | undefined;

  constructor(
    private readonly services: Services,
    private readonly spec: StreamSpec,
  ) {
    this.#scope = digest(['diff', spec.relation.id, filterKey(spec.where)]);
    this.#read = new WatchedRead(services, {
      shape: spec.shape,
      compute: (reader) => this.#readRows(reader),
      onValue: (rows) => this.#publish(rows),
      onError: (error) => {
        for (const member of [...this.#members, ...this.#arriving]) member.fail(error);
      },
    });
  }

  join(member: Member<Transcript>, after: string | null): void {
    const admit = (): void => this.#read.whenCurrent(() => this.#admit(member, after));
    const isFirst = !this.#rows && this.#arriving.size === 0;
    this.#arriving.add(member);
    if (isFirst) admit();
    else this.services.gate.afterFlush(admit);
  }

  leave(member: Member<Transcript>): void {
    this.#members.delete(member);
    this.#arriving.delete(member);
  }

  stop(): void {
    this.#read.stop();
    this.#snapshot?.release();
  }

  async #readRows(reader: Reader): Promise<HeldRow[]> {
    const { relation, where, columns, compared, key, format } = this.spec;
    const { maxRows } = this.services;
    const rows = await reader.select({ ...allRows(relation, where), columns, limit: maxRows + 1 });
    if (rows.length > maxRows) {
      throw new RequestError(
        'LIMIT_EXCEEDED',
        `This change stream of "${relation.name}" is kept by comparing whole results, and has more than ` +
          `${maxRows} rows. Narrow "where", stream a table or declared view without links, or raise limits.rows.`,
      );
    }
    const keyPositions = (key ?? []).map((column) => columns.indexOf(column));
    const comparedPositions = compared.map((column) => columns.indexOf(column));
    return (await format.render(rows, lists, reader)).map((rendered, index) => {
      const row = rows[index]!;
      const rowKey = JSON.stringify(project(row, keyPositions));
      const appearance = rowKey + rendered.json.join();
      return {
        rendered,
        key: rowKey,
        appearance,
        whole: appearance + JSON.stringify(project(row, comparedPositions)),
      };
    });
  }

  #publish(rows: HeldRow[]): void {
    const before = this.#rows;
    const changes = net(
      [...(before ?? []).map((row) => ({ row, count: -1 })), ...rows.map((row) => ({ row, count: 1 }))],
      { whole: (row) => row.whole, key: this.spec.key && ((row) => row.key) },
    );
    if (before && lists.every((list) => changes[list].length === 0)) return;

    this.#rows = rows;
    this.#cursor = this.services.cursors.seal(this.#scope, [
      digest(rows.map((row) => row.appearance).sort()),
    ]);
    this.#snapshot?.release();
    this.#snapshot = undefined;
    if (this.#members.size === 0) return;
    const writer = new TranscriptWriter(this.spec.format, false);
    for (const list of lists)
      writer.add(
        list,
        changes[list].map((row) => row.rendered),
      );
    this.#send(writer, this.#members);
  }

  #admit(member: Member<Transcript>, after: string | null): void {
    if (!this.#arriving.delete(member)) return;
    const { snapshot, format } = this.spec;
    const isCurrent = after === this.#cursor;
    if (!snapshot && after !== null && !isCurrent) return member.fail(cursorExpired());
    this.#members.add(member);
    if (isCurrent || !snapshot) return this.#send(new TranscriptWriter(format, false), [member]);
    if (!this.#snapshot) {
      const writer = new TranscriptWriter(format, true);
      writer.add(
        'inserted',
        this.#rows!.map((row) => row.rendered),
      );
      this.#snapshot = writer.finish(this.#cursor);
    }
    member.deliver(this.#snapshot);
  }

  #send(writer: TranscriptWriter, members: Iterable<Member<Transcript>>): void {
    const transcript = writer.finish(this.#cursor);
    for (const member of members) member.deliver(transcript);
    transcript.release();
  }
}
