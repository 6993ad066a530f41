import type { Stop } from '../../support/stop.js';
import type { Member } from '../cohort.js';
import type { Sink } from '../sink.js';
import type { LiveStats } from '../stats.js';
import type { Transcript } from './transcript.js';

/** What may wait behind the transcript that is being sent. */
const maxBacklogBytes = 4 * 1024 * 1024;

/** Joins a cohort at a cursor, and returns the way to leave it. */
export type Join = (member: Member<Transcript>, after: string | null) => Stop;

/**
 * One subscriber of a change stream. It outlives its cohort: one who falls behind, or whose schema
 * changes, finishes what it has begun and then resumes from its own cursor.
 */
export class StreamFollower {
  #queue: Transcript[] = [];
  /** Messages sent of the queue's first transcript. */
  #sent = 0;
  #backlogBytes = 0;
  #join: Join | undefined;
  #leave: Stop | undefined;
  #stopWaiting: Stop | undefined;
  #hasAnswered = false;
  /** The next transcript answers a resume that the subscriber did not ask for. */
  #resuming = false;

  constructor(
    private readonly sink: Sink,
    private readonly stats: LiveStats,
    /** The end of the last transcript that was sent whole. */
    private cursor: string | null,
    private readonly fail: (error: unknown) => void,
  ) {}

  /** Leaves any cohort, and joins this one as soon as the queue is sent. */
  follow(join: Join): void {
    this.#part();
    this.#join = join;
    this.#pump();
  }

  #deliver(transcript: Transcript): void {
    const isNoNews = this.#resuming && transcript.empty;
    this.#resuming = false;
    this.#hasAnswered = true;
    if (isNoNews) return void (this.cursor = transcript.cursor);
    if (this.#queue.length > 0) this.#backlogBytes += transcript.bytes;
    this.#queue.push(transcript.retain());
    if (this.#backlogBytes > maxBacklogBytes) {
      this.stats.slowReaders++;
      this.#part();
      this.#dropFrom(1);
    }
    this.#pump();
  }

  stop(): void {
    this.#join = undefined;
    this.#part();
    this.#stopWaiting?.();
    this.#dropFrom(0);
  }

  #pump(): void {
    if (this.#stopWaiting) return;
    for (let transcript = this.#queue[0]; transcript; transcript = this.#queue[0]) {
      if (this.sink.congested) {
        this.#stopWaiting = this.sink.onDrain(() => {
          this.#stopWaiting = undefined;
          this.#pump();
        });
        return;
      }
      const message = transcript.read(this.#sent++);
      if (this.#sent === transcript.length) this.#finishFirst(transcript);
      this.stats.messages++;
      this.sink.send(message);
    }
    if (this.#leave || !this.#join) return;
    this.#resuming = this.#hasAnswered;
    // A new member each time, so that nothing pending for an earlier cursor can reach this one.
    const member = { deliver: this.#deliver.bind(this), fail: this.fail };
    try {
      this.#leave = this.#join(member, this.cursor);
    } catch (error) {
      this.fail(error);
    }
  }

  #finishFirst(transcript: Transcript): void {
    if (transcript.reset && this.cursor !== null) this.stats.resets++;
    this.cursor = transcript.cursor;
    this.#sent = 0;
    this.#queue.shift();
    this.#backlogBytes -= this.#queue[0]?.bytes ?? 0;
    transcript.release();
  }

  #part(): void {
    this.#leave?.();
    this.#leave = undefined;
  }

  #dropFrom(index: number): void {
    for (const transcript of this.#queue.splice(index)) transcript.release();
    this.#backlogBytes = 0;
  }
}
