import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';

interface Changes {
  readonly inserted: readonly { service: string; failures: number }[];
  readonly cursor: string;
}

/** Opens an incident for the next alert. A script stands where a model would choose these same tool calls. */
export async function handleNextAlert(url: URL, onWatching: () => void): Promise<void> {
  const client = new Client({ name: 'on-call', version: '1.0.0' });
  await client.connect(new StreamableHTTPClientTransport(url));

  async function call<Result>(name: string, args: Record<string, unknown>): Promise<Result> {
    const { isError, content, structuredContent } = await client.callTool({ name, arguments: args });
    if (isError) throw new Error(JSON.stringify(content));
    return structuredContent as Result;
  }

  // From this cursor on nothing is missed, whatever the agent does between two calls.
  let changes = await call<Changes>('wait_for_changes', { relation: 'alerts', snapshot: true });
  console.log('agent    waits on the view "alerts"');
  onWatching();
  while (changes.inserted.length === 0) {
    changes = await call<Changes>('wait_for_changes', { relation: 'alerts', after: changes.cursor });
  }

  for (const { service, failures } of changes.inserted) {
    console.log(`agent    is woken: ${service} has failed ${failures} checks`);
    const { rows } = await call<{ rows: { data: { error: string } }[] }>('query', {
      relation: 'checks',
      where: { data: { _contains: { service, status: 'failed' } } },
    });
    const summary = [...new Set(rows.map(({ data }) => data.error))].sort().join(', ');
    const stored = await call<{ rows: { id: number }[] }>('insert', {
      relation: 'incidents',
      rows: { service, summary },
    });
    console.log(`agent    opens incident ${stored.rows[0]!.id}: ${summary}`);
  }
  await client.close();
}
