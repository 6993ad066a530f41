import type { OperationRequest } from '../../graphql/gateway.js';
import { RequestError } from '../../support/errors.js';
import type { Stop } from '../../support/stop.js';
import type { Agent } from './agent.js';

/** One session's resource subscriptions, each a live query. */
export class Watches {
  readonly #stops = new Map<string, Stop>();
  readonly #lapsed = new Set<string>();
  #closed = false;

  constructor(
    private readonly max: number,
    private readonly onUpdate: (uri: string) => void,
  ) {}

  /** Resolves once no later change can be missed. */
  add(uri: string, agent: Agent, request: OperationRequest): Promise<void> {
    this.remove(uri);
    if (this.#closed) return Promise.resolve();
    if (this.#stops.size >= this.max) {
      throw new RequestError(
        'LIMIT_EXCEEDED',
        `This session has ${this.max} subscriptions. End one, or raise limits.subscriptionsPerSocket.`,
      );
    }
    return new Promise((resolve, reject) => {
      let isFirst = true;
      const onResult = (): void => {
        if (isFirst) resolve();
        else this.onUpdate(uri);
        isFirst = false;
      };
      const stop = agent.subscribe(request, onResult, (error) => {
        this.#stops.delete(uri);
        if (isFirst) return reject(error);
        // The protocol cannot end a subscription. The client's next read either renews it or says why not.
        this.#lapsed.add(uri);
        this.onUpdate(uri);
      });
      this.#stops.set(uri, () => {
        stop();
        resolve();
      });
    });
  }

  hasLapsed(uri: string): boolean {
    return this.#lapsed.has(uri);
  }

  remove(uri: string): void {
    this.#lapsed.delete(uri);
    this.#stops.get(uri)?.();
    this.#stops.delete(uri);
  }

  close(): void {
    this.#closed = true;
    for (const uri of this.#stops.keys()) this.remove(uri);
  }
}
