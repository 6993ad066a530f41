import { randomUUID } from 'node:crypto';
import { CloseCode, MessageType, parseMessage, type Message, type SubscribeMessage } from 'graphql-ws';
import type { WebSocket } from 'ws';
import type { Caller } from '../../access/caller.js';
import type { Operation } from '../../graphql/api.js';
import { hasCode, RequestError } from '../../support/errors.js';
import type { TransportContext } from '../context.js';
import { atExpiry } from '../expiry.js';
import { checkJsonSize } from '../guards/json.js';
import type { Outlet } from '../outlet.js';
import { SocketOperation, type Line } from './socket-operation.js';

export const tryAgainLater = 1013;
const messageTooBig = 1009;
const maxIdLength = 256;

/**
 * One socket's side of graphql-transport-ws. graphql-ws checks the messages, but its server is not
 * used: that executes and serialises for each subscriber, which is the cost that cohorts remove.
 */
export class Connection implements Line {
  readonly operations = new Map<string, SocketOperation>();
  /** Queries and mutations that have not been answered. */
  running = 0;
  answeredPing = true;
  #caller: Caller | 'pending' | undefined;
  /** First the wait for `connection_init`, then the token's life. */
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly context: TransportContext,
    readonly socket: WebSocket,
    readonly outlet: Outlet,
    private readonly address: string | undefined,
  ) {
    this.#timer = setTimeout(
      () => this.close(CloseCode.ConnectionInitialisationTimeout, 'Connection initialisation timeout'),
      context.settings.limits.connectionInitMs,
    );
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  say(message: object): void {
    if (this.isOpen) this.socket.send(JSON.stringify(message));
  }

  receive(data: Buffer): void {
    if (!this.isOpen) return;
    this.answeredPing = true;
    let message: Message;
    try {
      checkJsonSize(data, this.context.settings.limits);
      message = parseMessage(data.toString());
    } catch (error) {
      return error instanceof RequestError
        ? this.close(messageTooBig, error.message)
        : this.close(CloseCode.BadRequest, 'Invalid message received');
    }
    try {
      this.#handle(message);
    } catch (error) {
      this.#crash(error);
    }
    // A client that does not read its answers may not ask for more.
    if (this.outlet.congested && !this.socket.isPaused) {
      this.socket.pause();
      this.outlet.onDrain(() => this.socket.resume());
    }
  }

  close(code: number, reason: string): void {
    this.release();
    // A reason may have 123 bytes.
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, 123));
  }

  release(): void {
    clearTimeout(this.#timer);
    for (const operation of this.operations.values()) operation.stop?.();
    this.operations.clear();
  }

  #handle(message: Message): void {
    switch (message.type) {
      case MessageType.ConnectionInit:
        return void this.#initialise(authorizationOf(message.payload)).catch((error: unknown) =>
          this.#crash(error),
        );
      case MessageType.Ping:
        return this.say({ type: MessageType.Pong, payload: message.payload });
      case MessageType.Pong:
        return;
      case MessageType.Subscribe:
        return this.#start(message);
      case MessageType.Complete:
        this.operations.get(message.id)?.stop?.();
        return void this.operations.delete(message.id);
      default:
        return this.close(CloseCode.BadRequest, `Unexpected message of type ${message.type} received`);
    }
  }

  async #initialise(authorization: string | undefined): Promise<void> {
    if (this.#caller)
      return this.close(CloseCode.TooManyInitialisationRequests, 'Too many initialisation requests');
    this.#caller = 'pending';
    try {
      const caller = await this.context.authenticate(authorization);
      if (!this.isOpen) return;
      this.#caller = caller;
      clearTimeout(this.#timer);
      // The stock client retries Forbidden, asking for its token anew, but gives up on Unauthorized.
      this.#timer = atExpiry(caller, () =>
        this.close(CloseCode.Forbidden, 'The token has expired. Connect with a new one.'),
      );
      this.say({ type: MessageType.ConnectionAck });
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.context.telemetry.errorSent(error.code);
      if (error.code === 'UNAVAILABLE')
        this.context.telemetry.log.error({ err: error }, 'Cannot check a token');
      this.close(hasCode(error, 'UNAUTHENTICATED') ? CloseCode.Forbidden : tryAgainLater, error.message);
    }
  }

  #start({ id, payload }: SubscribeMessage): void {
    const caller = this.#caller;
    if (typeof caller !== 'object') return this.close(CloseCode.Unauthorized, 'Unauthorized');
    if (id.length > maxIdLength)
      return this.close(CloseCode.BadRequest, `An id may have ${maxIdLength} characters`);
    if (this.operations.has(id))
      return this.close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${id} already exists`);

    const { gateway, telemetry } = this.context;
    const operation = new SocketOperation(this, id);
    const refusal = this.#refusalOf(caller);
    const prepared = refusal ? undefined : gateway.prepare(payload, caller);
    if (!prepared || prepared.kind === 'invalid') {
      const errors = prepared?.errors.map((error) => error.toJSON()) ?? [
        { message: refusal!.message, extensions: refusal!.extensions },
      ];
      for (const { extensions } of errors) telemetry.errorSent(String(extensions?.['code']));
      operation.end(errors);
    } else if (prepared.kind === 'subscription')
      operation.stop = gateway.subscribe(prepared.operation, operation);
    else this.#answer(prepared.operation, operation).catch((error: unknown) => this.#crash(error));
  }

  #refusalOf(caller: Caller): RequestError | undefined {
    const most = this.context.settings.limits.subscriptionsPerSocket;
    // A query that the client has completed still runs, so it still counts.
    if (this.operations.size > most || this.running >= most) {
      return new RequestError(
        'LIMIT_EXCEEDED',
        `A socket may have ${most} operations at once. End one, open another socket, or raise limits.subscriptionsPerSocket.`,
        { extensions: { limit: 'subscriptionsPerSocket' } },
      );
    }
    try {
      return void this.context.admit(caller, this.address);
    } catch (error) {
      if (error instanceof RequestError) return error;
      throw error;
    }
  }

  async #answer(request: Operation, operation: SocketOperation): Promise<void> {
    this.running++;
    const result = await this.context.gateway.execute(request, randomUUID());
    this.running--;
    if (!operation.isLive) return;
    operation.send(Buffer.from(JSON.stringify(result)));
    operation.end();
  }

  #crash(error: unknown): void {
    this.context.telemetry.log.error({ err: error }, 'A socket failed');
    this.close(CloseCode.InternalServerError, 'Internal server error');
  }
}

function authorizationOf(payload: unknown): string | undefined {
  const value = entryOf(payload, 'authorization') ?? entryOf(entryOf(payload, 'headers'), 'authorization');
  return typeof value === 'string' ? value : undefined;
}

function entryOf(object: unknown, lowerCaseKey: string): unknown {
  if (typeof object !== 'object' || object === null) return undefined;
  return Object.entries(object).find(([key]) => key.toLowerCase() === lowerCaseKey)?.[1];
}
