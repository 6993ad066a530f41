import type { Cohort, Member } from '../cohort.js';
import type { Services } from '../services.js';
import { Convoy } from './convoy.js';
import { LogScribe } from './log-scribe.js';
import type { StreamSpec } from './stream-spec.js';
import type { Transcript } from './transcript.js';

/** How long a first answer is kept for the rest of a crowd. */
const openingMs = 3000;
const shortestRenewalMs = 30_000;

interface Opening {
  convoy: Convoy;
  readonly transcript: Transcript;
  readonly timer: NodeJS.Timeout;
}

/**
 * A change stream served from the change log. Each start or resume sets out as its own convoy,
 * and convoys merge once they are abreast of the feed.
 */
export class LogStream implements Cohort<Transcript> {
  readonly #scribe: LogScribe;
  /** Null for a member who is still waiting for a convoy. */
  readonly #convoyOf = new Map<Member<Transcript>, Convoy | null>();
  readonly #convoys = new Set<Convoy>();
  /** By `after`: the answer that brings a newcomer to where its convoy still is. */
  readonly #openings = new Map<string | null, Opening>();
  /** By `after`: convoys made in this tick, which have not begun to read. */
  readonly #forming = new Map<string | null, Convoy>();
  readonly #renewal: NodeJS.Timeout;

  constructor(
    private readonly services: Services,
    spec: StreamSpec,
  ) {
    this.#scribe = new LogScribe(services, spec);
    this.#renewal = setInterval(
      () => this.#convoys.forEach((convoy) => convoy.renewCursor()),
      Math.min(Math.max(services.retentionMs / 3, shortestRenewalMs), 2 ** 30),
    ).unref();
  }

  join(member: Member<Transcript>, after: string | null): void {
    this.#convoyOf.set(member, null);
    if (this.#convoys.size === 0) this.#board(member, after);
    else
      this.services.gate.afterFlush(() => this.#convoyOf.get(member) === null && this.#board(member, after));
  }

  leave(member: Member<Transcript>): void {
    const convoy = this.#convoyOf.get(member);
    this.#convoyOf.delete(member);
    if (convoy?.members.delete(member) && convoy.members.size === 0) this.#disband(convoy);
  }

  stop(): void {
    clearInterval(this.#renewal);
  }

  #board(member: Member<Transcript>, after: string | null): void {
    const opening = this.#openings.get(after);
    const usable = opening?.convoy.idle ? opening : undefined;
    const convoy = usable?.convoy ?? this.#forming.get(after) ?? this.#form(after);
    convoy.members.add(member);
    this.#convoyOf.set(member, convoy);
    if (usable) member.deliver(usable.transcript);
  }

  #form(after: string | null): Convoy {
    queueMicrotask(() => this.#forming.delete(after));
    const convoy = new Convoy(this.services, this.#scribe, after, {
      onSent: (transcript, first) => {
        this.#dropOpenings((opening, key) => opening.convoy === convoy || (first && key === after));
        if (first) this.#keepOpening(after, convoy, transcript);
      },
      onAbreast: () => this.#merge(convoy),
    });
    this.#convoys.add(convoy);
    this.#forming.set(after, convoy);
    return convoy;
  }

  #keepOpening(after: string | null, convoy: Convoy, transcript: Transcript): void {
    const timer = setTimeout(() => this.#dropOpenings((_, key) => key === after), openingMs).unref();
    this.#openings.set(after, { convoy, transcript: transcript.retain(), timer });
  }

  #dropOpenings(doomed: (opening: Opening, after: string | null) => boolean): void {
    for (const [after, opening] of this.#openings) {
      if (!doomed(opening, after)) continue;
      this.#openings.delete(after);
      clearTimeout(opening.timer);
      opening.transcript.release();
    }
  }

  #merge(convoy: Convoy): void {
    for (const other of this.#convoys) {
      if (other === convoy || !other.abreast) continue;
      const [from, into] = other.members.size < convoy.members.size ? [other, convoy] : [convoy, other];
      for (const member of from.members) {
        into.members.add(member);
        this.#convoyOf.set(member, into);
      }
      for (const opening of this.#openings.values()) if (opening.convoy === from) opening.convoy = into;
      return this.#disband(from);
    }
  }

  #disband(convoy: Convoy): void {
    convoy.stop();
    this.#convoys.delete(convoy);
    this.#dropOpenings((opening) => opening.convoy === convoy);
    for (const [after, forming] of this.#forming) if (forming === convoy) this.#forming.delete(after);
  }
}
