import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { messageOf, printNotice } from '../output.js';
import { isRepeatable, isWait, parse, print, type Message } from './messages.js';

/** A connection to an MCP server, one JSON message a line. */
export interface Line {
  readonly toServer: Writable;
  readonly fromServer: Readable;
}

const renewalPrefix = 'viewtide-renewal ';
const parseError = -32_700;
const internalError = -32_603;

/**
 * Passes a client's messages on to a server that may come and go. The server keeps nothing of a session
 * but its subscriptions, so renewing those is all that a new connection needs.
 */
export class Relay {
  readonly #pending = new Map<string | number, Message>();
  readonly #repeated = new WeakSet<Message>();
  readonly #subscribed = new Set<string>();
  #line: Promise<Line> | undefined;
  #onAnswer = (): void => {};
  #isStopped = false;

  constructor(
    private readonly dial: () => Promise<Line>,
    private readonly output: Writable,
  ) {}

  connect(): Promise<Line> {
    return (this.#line ??= this.dial().then(
      (line) => this.#adopt(line),
      (error: unknown) => {
        this.#line = undefined;
        for (const id of this.#pending.keys()) this.#fail(id, messageOf(error));
        throw error;
      },
    ));
  }

  /** Resolves when the input has ended, and every request that does not wait for changes has its answer. */
  async run(input: Readable): Promise<void> {
    for await (const text of createInterface({ input })) if (text.trim()) this.#fromClient(text);
    while (![...this.#pending.values()].every(isWait))
      await new Promise<void>((resolve) => (this.#onAnswer = resolve));
  }

  stop(): void {
    this.#isStopped = true;
  }

  #fromClient(text: string): void {
    const message = parse(text);
    if (!message)
      return this.#toClient({
        id: null,
        error: { code: parseError, message: 'Send one JSON-RPC 2.0 message a line.' },
      });
    const { id, method, params } = message;
    if (id !== undefined && method !== undefined) this.#pending.set(id, message);
    if (method === 'notifications/cancelled') this.#pending.delete(params?.requestId ?? '');
    if (method === 'resources/unsubscribe') this.#subscribed.delete(params?.uri ?? '');
    this.#toServer(`${text}\n`);
  }

  #fromServer(text: string): void {
    const message = parse(text);
    if (!message) return;
    const { id, method, error } = message;
    // The resource may have changed while no server was watching.
    if (typeof id === 'string' && id.startsWith(renewalPrefix))
      return this.#toClient({
        method: 'notifications/resources/updated',
        params: { uri: id.slice(renewalPrefix.length) },
      });
    this.output.write(`${text}\n`);
    if (id === undefined || method !== undefined) return;
    const request = this.#pending.get(id);
    if (request?.method === 'resources/subscribe' && !error) this.#subscribed.add(request.params!.uri!);
    this.#pending.delete(id);
    this.#onAnswer();
  }

  #adopt(line: Line): Line {
    createInterface({ input: line.fromServer })
      .on('line', (text) => this.#fromServer(text))
      .on('error', () => {});
    line.fromServer.once('close', () => this.#onLost());
    for (const uri of this.#subscribed)
      line.toServer.write(print({ id: renewalPrefix + uri, method: 'resources/subscribe', params: { uri } }));
    return line;
  }

  /** A request is repeated only once, because it may be what broke the connection. */
  #onLost(): void {
    this.#line = undefined;
    for (const [id, request] of this.#pending) {
      if (this.#isStopped || !isRepeatable(request) || this.#repeated.has(request)) {
        this.#fail(
          id,
          'The server closed the connection before it answered. Call again, but check first whether a write took place.',
        );
      } else {
        this.#repeated.add(request);
        this.#toServer(print(request));
      }
    }
    if (this.#subscribed.size > 0 && !this.#isStopped) this.connect().catch(reportFailure);
  }

  #fail(id: string | number, message: string): void {
    this.#toClient({ id, error: { code: internalError, message } });
    this.#pending.delete(id);
    this.#onAnswer();
  }

  #toServer(text: string): void {
    this.connect().then(({ toServer }) => toServer.write(text), reportFailure);
  }

  #toClient(message: object): void {
    this.output.write(print(message));
  }
}

function reportFailure(error: unknown): void {
  printNotice(messageOf(error));
}
