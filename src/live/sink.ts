import type { Stop } from '../support/stop.js';

/** One subscriber's end of a transport. */
export interface Sink {
  /** `payload` is a GraphQL result as JSON, shared with other subscribers. */
  send(payload: Buffer): void;
  /** True while the transport holds as much unsent data as it should. */
  readonly congested: boolean;
  /** Calls `listener` once, when it is no longer congested. */
  onDrain(listener: () => void): Stop;
}
