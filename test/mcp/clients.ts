import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ResourceUpdatedNotificationSchema } from '@modelcontextprotocol/sdk/types.js';
import { onTestFinished } from 'vitest';
import { cliPath } from '../support/cli.js';
import { Queue } from '../support/clients.js';

async function connect(transport) {
  const client = new Client({ name: 'test', version: '1.0.0' });
  const updates = new Queue();
  client.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => updates.push(params.uri));
  onTestFinished(() => client.close());
  await client.connect(transport, { timeout: 110_000 });
  return {
    client,
    transport,
    updates,
    /** The tool's result, or `{ errors }`. */
    async call(name, args = {}, options = {}) {
      const result = await client.callTool({ name, arguments: args }, undefined, {
        timeout: 110_000,
        ...options,
      });
      return result.structuredContent ?? { errors: [{ message: result.content[0].text }] };
    },
    read: async (uri) => JSON.parse((await client.readResource({ uri })).contents[0].text),
  };
}

export function agentOverHttp(url, token?) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  return connect(new StreamableHTTPClientTransport(new URL('/mcp', url), { requestInit: { headers } }));
}

export function agentOverStdio(cwd, env = {}) {
  return connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [cliPath(), 'mcp'],
      cwd,
      env,
      stderr: 'ignore',
    }),
  );
}
