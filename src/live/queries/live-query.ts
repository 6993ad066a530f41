import type { Reader } from '../../engine/session.js';
import type { Cohort, Member } from '../cohort.js';
import type { Services } from '../services.js';
import { WatchedRead } from './watched-read.js';

export interface QuerySpec {
  readonly shape: string;
  /** The whole result as JSON. Throws where the result has errors. */
  evaluate(reader: Reader): Promise<Buffer>;
  /** The result to send for what `evaluate` threw, or null where no change of data can mend it. */
  explain(error: unknown): Buffer | null;
}

/** Sends the whole result at once, and again whenever it differs. */
export class LiveQuery implements Cohort<Buffer> {
  readonly #members = new Set<Member<Buffer>>();
  readonly #arriving = new Set<Member<Buffer>>();
  readonly #read: WatchedRead<Buffer>;
  #result: Buffer | undefined;

  constructor(
    private readonly services: Services,
    spec: QuerySpec,
  ) {
    this.#read = new WatchedRead(services, {
      shape: spec.shape,
      compute: spec.evaluate,
      onValue: (result) => this.#publish(result),
      onError: (error) => {
        const result = spec.explain(error);
        if (result) this.#publish(result);
        else for (const member of [...this.#members, ...this.#arriving]) member.fail(error);
      },
    });
  }

  join(member: Member<Buffer>): void {
    if (this.#members.size + this.#arriving.size === 0) return void this.#members.add(member);
    this.#arriving.add(member);
    this.services.gate.afterFlush(() =>
      this.#read.whenCurrent(() => {
        if (!this.#arriving.delete(member)) return;
        this.#members.add(member);
        if (this.#result) member.deliver(this.#result);
      }),
    );
  }

  leave(member: Member<Buffer>): void {
    this.#members.delete(member);
    this.#arriving.delete(member);
  }

  stop(): void {
    this.#read.stop();
  }

  #publish(result: Buffer): void {
    if (this.#result?.equals(result)) return;
    this.#result = result;
    for (const member of this.#members) member.deliver(result);
  }
}
