import type { GraphQLFormattedError } from 'graphql';
import { MessageType } from 'graphql-ws';
import type { Subscriber } from '../../graphql/gateway.js';
import type { Stop } from '../../support/stop.js';
import type { Outlet } from '../outlet.js';
import { nextPrefix, writeNext } from './frames.js';

/** What an operation needs of its socket. */
export interface Line {
  readonly outlet: Outlet;
  readonly isOpen: boolean;
  readonly operations: Map<string, SocketOperation>;
  say(message: object): void;
}

/** One operation on a socket. It is live for as long as the socket holds it under its id. */
export class SocketOperation implements Subscriber {
  stop: Stop | undefined;
  readonly #prefix: string;

  constructor(
    private readonly line: Line,
    private readonly id: string,
  ) {
    this.#prefix = nextPrefix(id);
    line.operations.set(id, this);
  }

  get isLive(): boolean {
    return this.line.operations.get(this.id) === this;
  }

  get congested(): boolean {
    return this.line.outlet.congested;
  }

  onDrain(listener: () => void): Stop {
    return this.line.outlet.onDrain(listener);
  }

  send(payload: Buffer): void {
    if (this.line.isOpen) writeNext(this.line.outlet.stream, this.#prefix, payload);
  }

  end(errors?: readonly GraphQLFormattedError[]): void {
    const { id, line } = this;
    line.operations.delete(id);
    line.say(errors ? { id, type: MessageType.Error, payload: errors } : { id, type: MessageType.Complete });
  }
}
