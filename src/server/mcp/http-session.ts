import type { IncomingMessage, ServerResponse } from 'node:http';
import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import type { Caller } from '../../access/caller.js';
import type { TransportContext } from '../context.js';
import type { Agent } from './agent.js';
import { createMcpServer } from './mcp-server.js';

const idleMs = 10 * 60_000;
const perTokenClaims = new Set(['exp', 'iat', 'nbf', 'jti']);

/** A client's server and transport. With no `id` it serves one request. */
export class HttpSession {
  readonly #transport: StreamableHTTPServerTransport;
  readonly #mcp: McpServer;
  readonly #connected: Promise<void>;
  /** Updates wait here while the client has no stream open to take them. */
  readonly #updated = new Set<string>();
  #agent: Agent;
  #stream: ServerResponse | undefined;
  #openRequests = 0;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(
    context: TransportContext,
    agent: Agent,
    closing: AbortSignal,
    private readonly id?: string,
    onClose: () => void = () => {},
  ) {
    this.#agent = agent;
    this.#transport = new StreamableHTTPServerTransport({ sessionIdGenerator: id ? () => id : undefined });
    // oxlint-disable-next-line unicorn/prefer-add-event-listener
    this.#transport.onclose = () => {
      clearTimeout(this.#idleTimer);
      onClose();
    };
    this.#mcp = createMcpServer(context, {
      writes: agent.settings.writes,
      closing,
      agent: () => this.#agent,
      onUpdate: id ? (uri) => this.#announce(uri) : undefined,
    });
    this.#connected = this.#mcp.connect(this.#transport);
  }

  /** A session's id grants nothing: it works only with a token that says the same as the first. */
  belongsTo(caller: Caller): boolean {
    return identityOf(caller) === identityOf(this.#agent.caller);
  }

  async serve(
    agent: Agent,
    request: IncomingMessage,
    response: ServerResponse,
    message: unknown,
  ): Promise<void> {
    this.#agent = agent;
    this.#openRequests++;
    clearTimeout(this.#idleTimer);
    response.once('close', () => {
      if (this.#stream === response) this.#stream = undefined;
      if (--this.#openRequests > 0) return;
      if (this.id && this.#transport.sessionId)
        this.#idleTimer = setTimeout(() => this.#close(), idleMs).unref();
      else this.#close();
    });
    await this.#connected;
    const answered = this.#transport.handleRequest(request, response, message);
    // The transport takes the stream in the same turn of the event loop, and does not say when.
    if (request.method === 'GET') setImmediate(() => this.#streamOpened(response));
    await answered;
  }

  /** Calls in flight go on. */
  endStream(): void {
    this.#transport.closeStandaloneSSEStream();
  }

  #streamOpened(response: ServerResponse): void {
    if (response.statusCode !== 200 || response.closed) return;
    this.#stream = response;
    for (const uri of this.#updated) this.#announce(uri);
  }

  #announce(uri: string): void {
    if (!this.#stream) return void this.#updated.add(uri);
    this.#updated.delete(uri);
    // A client that does not read must not fill the server's memory. It hears of this one when it is back.
    if (this.#stream.writableNeedDrain) {
      this.#updated.add(uri);
      this.#stream.destroy();
    } else {
      this.#mcp.server.sendResourceUpdated({ uri }).catch(() => {});
    }
  }

  #close(): void {
    void this.#mcp.close();
  }
}

function identityOf({ claims }: Caller): string {
  return JSON.stringify(claims && Object.entries(claims).filter(([name]) => !perTokenClaims.has(name)));
}
