import type { Readable, Writable } from 'node:stream';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import type { TransportContext } from '../context.js';
import { Agent } from './agent.js';
import { createMcpServer } from './mcp-server.js';

/** An agent on this machine, who speaks one JSON message a line. */
export interface AgentLink {
  readonly input: Readable;
  readonly output: Writable;
  readonly token: string | undefined;
  /** Writes are on only where this and the server's config both say so. */
  readonly writes: boolean;
}

/** Resolves when the input has closed. */
export async function serveOverStream(
  context: TransportContext,
  link: AgentLink,
  closing: AbortSignal,
): Promise<void> {
  const settings = { ...context.settings.mcp, writes: context.settings.mcp.writes && link.writes };
  const mcp = createMcpServer(context, {
    writes: settings.writes,
    closing,
    async agent() {
      const caller = await context.authenticate(link.token);
      context.admit(caller, 'local agent');
      return new Agent(context, caller, settings);
    },
    onUpdate: (uri) => void mcp.server.sendResourceUpdated({ uri }).catch(() => {}),
  });
  const transport = new StdioServerTransport(link.input, link.output, {
    maxBufferSize: context.settings.limits.bodyBytes,
  });
  await new Promise<void>((resolve, reject) => {
    // oxlint-disable-next-line unicorn/prefer-add-event-listener
    transport.onclose = resolve;
    link.input.once('close', resolve);
    if (link.input.closed) resolve();
    mcp.connect(transport).then(() => link.input.resume(), reject);
  });
  await mcp.close();
}
