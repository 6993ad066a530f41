import type { Stop } from '../support/stop.js';

export interface Member<Update> {
  deliver(update: Update): void;
  /** Nothing follows. The member must still leave. */
  fail(error: unknown): void;
}

/** Subscribers with the same document, variables and effective access: one execution serves them all. */
export interface Cohort<Update> {
  /** It calls `member` only after it has returned. `after` is a change stream's cursor. */
  join(member: Member<Update>, after: string | null): void;
  leave(member: Member<Update>): void;
  stop(): void;
}

/** Keeps each cohort for as long as it has members. */
export class Cohorts<Update> {
  readonly #open = new Map<
    string,
    { readonly key: string; readonly cohort: Cohort<Update>; members: number }
  >();

  get size(): number {
    return this.#open.size;
  }

  join(key: string, create: () => Cohort<Update>, member: Member<Update>, after: string | null): Stop {
    const entry = this.#open.get(key) ?? { key, cohort: create(), members: 0 };
    this.#open.set(key, entry);
    entry.members++;
    entry.cohort.join(member, after);
    let joined = true;
    return () => {
      if (!joined) return;
      joined = false;
      entry.cohort.leave(member);
      if (--entry.members > 0) return;
      this.#open.delete(entry.key);
      entry.cohort.stop();
    };
  }
}
