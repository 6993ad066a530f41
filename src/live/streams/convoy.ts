import { setTimeout as sleep } from 'node:timers/promises';
import type { Position, StampedChange } from '../../engine/changes.js';
import { hasCode } from '../../support/errors.js';
import type { Stop } from '../../support/stop.js';
import type { Member } from '../cohort.js';
import type { Channel, Listener } from '../routing/router.js';
import { isPassing, Retries } from '../scheduling/retries.js';
import type { Services } from '../services.js';
import { cursorExpired } from './cursors.js';
import type { Bookmark, Leg, LogScribe } from './log-scribe.js';
import type { Transcript } from './transcript.js';

/** Past this, changes are left in the log and read from there. */
const maxInboxRows = 20_000;

export interface ConvoyEvents {
  /** `first` is the answer to the convoy's `after`. The transcript is released after the call. */
  onSent(transcript: Transcript, first: boolean): void;
  onAbreast(): void;
}

/**
 * Members of a change stream who are at one position. It listens before it reads, and skips what
 * its read already saw, so nothing falls between a snapshot or a replay and the feed.
 */
export class Convoy implements Listener {
  readonly members = new Set<Member<Transcript>>();
  readonly stop: Stop;
  readonly #channel: Channel;
  /** Null until there is a position to go on from. */
  #bookmark: Bookmark | null;
  #inbox: StampedChange[] = [];
  #inboxEnd: Position = '';
  /** The inbox does not hold all that follows the bookmark. */
  #behind = true;
  #busy = false;
  #stopped = false;
  #first = true;
  /** Reads whose position the feed may not have reached yet. */
  #readsAhead = 0;

  constructor(
    private readonly services: Services,
    private readonly scribe: LogScribe,
    private readonly after: string | null,
    private readonly events: ConvoyEvents,
  ) {
    const { channel, stop } = services.router.listen(scribe.spec.relation, scribe.routes, this);
    this.#channel = channel;
    this.#bookmark = after === null ? null : scribe.open(after);
    this.stop = () => {
      this.#stopped = true;
      stop();
    };
    void this.#drive();
  }

  /** It has sent all that the feed has reported. */
  get idle(): boolean {
    return !this.#busy && !this.#stopped;
  }

  /** Idle, and knowing no more than the feed: any two such convoys hold the same rows. */
  get abreast(): boolean {
    return this.idle && this.#readsAhead === 0;
  }

  onChanges(changes: readonly StampedChange[] | null, position: Position): void {
    if (this.idle) this.#keepUp();
    if (!changes || this.#inbox.length + changes.length > maxInboxRows) {
      this.#behind = true;
      this.#inbox = [];
    } else if (!this.#behind) {
      for (const change of changes) this.#inbox.push(change);
      this.#inboxEnd = position;
    }
    if (this.idle) void this.#drive();
  }

  /** Gives members a recent cursor, lest a quiet filter on a busy table let theirs pass retention. */
  renewCursor(): void {
    if (!this.idle) return;
    this.#keepUp();
    this.#send(this.scribe.mark(this.#bookmark!.position).transcript);
  }

  /** Nothing on its routes happened up to the channel's position, so an idle convoy is there too. */
  #keepUp(): void {
    const { position } = this.#channel;
    if (position !== null && this.services.engine.feed.covers(position, this.#bookmark!.position)) {
      this.#moveTo(position);
    }
  }

  async #drive(): Promise<void> {
    this.#busy = true;
    // Also lets the feed finish handing out its batch.
    await this.#channel.ready;
    let retries: Retries | undefined;
    let shared = true;
    while (!this.#stopped && (this.#behind || this.#inbox.length > 0)) {
      try {
        await (this.#behind ? this.#readOn(shared) : this.#drainInbox());
        retries = undefined;
      } catch (error) {
        this.#behind = true;
        if (isPassing(error)) {
          const { pauseMs, lasting } = await (retries ??= new Retries(this.services.recovery)).failed(error);
          if (lasting && (this.#first || hasCode(error, 'SCHEMA_CHANGED'))) return this.#fail(error);
          await sleep(pauseMs, undefined, { ref: false });
        } else if (shared && this.#bookmark) shared = false;
        else return this.#fail(error);
      }
    }
    this.#busy = false;
    if (this.abreast) this.events.onAbreast();
  }

  async #drainInbox(): Promise<void> {
    const seen = this.services.engine.feed.seenBy(this.#bookmark!.position);
    const changes = this.#inbox.filter(({ stamp }) => !seen(stamp));
    this.#inbox = [];
    // One unseen commit proves that the inbox ends after the bookmark.
    if (changes.length > 0) this.#arrive(await this.scribe.advance(changes, this.#inboxEnd));
  }

  async #readOn(shared: boolean): Promise<void> {
    this.#behind = false;
    this.#inbox = [];
    let leg = this.#bookmark && (await this.scribe.replay(this.#bookmark, shared));
    if (!leg) {
      const hasGap = this.after !== null || !this.#first;
      if (hasGap && !this.scribe.spec.snapshot) return this.#fail(cursorExpired());
      this.#bookmark = null;
      leg = await this.scribe.start();
    }
    this.#awaitFeed(leg.position);
    this.#arrive(leg);
  }

  #awaitFeed(position: Position): void {
    this.#readsAhead++;
    this.services.gate.afterFlush(() => {
      this.#readsAhead--;
      // A common position lets the convoys of all cohorts share their next replay.
      const known = this.#channel.position;
      if (known === null || this.services.engine.feed.covers(position, known))
        this.#channel.position = position;
      if (this.abreast) this.events.onAbreast();
    });
  }

  #arrive({ transcript, position }: Leg): void {
    this.#moveTo(position);
    if (this.#stopped || (transcript.empty && !this.#first)) transcript.release();
    else this.#send(transcript);
  }

  #moveTo(position: Position): void {
    this.#bookmark = { position, compared: this.scribe.spec.compared };
  }

  #send(transcript: Transcript): void {
    const first = this.#first;
    this.#first = false;
    this.events.onSent(transcript, first);
    for (const member of this.members) member.deliver(transcript);
    transcript.release();
  }

  #fail(error: unknown): void {
    this.stop();
    for (const member of this.members) member.fail(error);
  }
}
