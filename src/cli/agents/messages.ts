/** As much of a JSON-RPC message as the relay looks at. */
export interface Message {
  readonly id?: string | number;
  readonly method?: string;
  readonly params?: {
    readonly uri?: string;
    readonly name?: string;
    readonly requestId?: string | number;
    readonly arguments?: { readonly after?: unknown; readonly snapshot?: unknown };
  };
  readonly error?: unknown;
}

const readingTools = new Set(['list_relations', 'describe_relation', 'query', 'nearest']);

export function parse(text: string): Message | undefined {
  try {
    const message = JSON.parse(text) as Message & { jsonrpc?: unknown };
    return message.jsonrpc === '2.0' ? message : undefined;
  } catch {
    return undefined;
  }
}

export function print(message: object): string {
  return `${JSON.stringify({ jsonrpc: '2.0', ...message })}\n`;
}

export function isWait({ params }: Message): boolean {
  return params?.name === 'wait_for_changes';
}

/** A write might happen twice, and a wait that starts "now" would miss what came between. */
export function isRepeatable(request: Message): boolean {
  const { method, params } = request;
  if (isWait(request)) return Boolean(params?.arguments?.after ?? params?.arguments?.snapshot);
  return method !== 'tools/call' || readingTools.has(params?.name ?? '');
}
