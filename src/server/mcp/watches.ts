import type { OperationRequest } from '../../graphql/gateway.js';
import { RequestError } from '../../support/errors.js';
import type { Stop } from '../../support/stop.js';
import type { Agent } from './agent.js';

/** One session's resource subscriptions, each a live query. */
export class Watches {
  readonly #stops = new Map<string, Stop>();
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
        // The protocol cannot end a subscription. Reading the resource again is what tells the client why.
        if (isFirst) reject(error);
        else this.onUpdate(uri);
      });
      this.#stops.set(uri, () => {
        stop();
        resolve();
      });
    });
  }

  remove(uri: string): void {
    this.#stops.get(uri)?.();
    this.#stops.delete(uri);
  }

  close(): void {
    this.#closed = true;
    for (const uri of this.#stops.keys()) this.remove(uri);
  }
}
