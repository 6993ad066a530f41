import type { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  McpError,
  ReadResourceRequestSchema,
  SubscribeRequestSchema,
  UnsubscribeRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import type { Entity } from '../../catalog/model.js';
import type { OperationRequest } from '../../graphql/gateway.js';
import type { Agent, Data } from './agent.js';
import { pageOf } from './allowance.js';
import { operationOn, requireRoot, selectionOf } from './operations.js';
import type { Watches } from './watches.js';

/** Runs `work` as the present caller, and words what it throws for the client. */
export type AsAgent = <T>(work: (agent: Agent) => T | Promise<T>) => Promise<T>;

const mimeType = 'application/json';
const resourceNotFound = -32_002;

/** Each view is a resource. Without `watches` there is no session, and so nowhere to send a notification. */
export function serveResources(server: Server, asAgent: AsAgent, watches: Watches | undefined): void {
  server.registerCapabilities({ resources: { subscribe: watches !== undefined } });
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({ resourceTemplates: [] }));
  server.setRequestHandler(ListResourcesRequestSchema, () =>
    asAgent((agent) => ({
      resources: viewsOf(agent).map((view) => ({
        uri: uriOf(view),
        name: view.name,
        description: view.relation.description ?? undefined,
        mimeType,
      })),
    })),
  );
  server.setRequestHandler(ReadResourceRequestSchema, ({ params: { uri } }) =>
    asAgent(async (agent) => {
      const view = viewAt(agent, uri);
      if (watches?.hasLapsed(uri)) await watch(watches, agent, view);
      const rows = await agent.run<Data[]>(contentsOf(agent, view, 'query'));
      return { contents: [{ uri, mimeType, text: JSON.stringify(pageOf(rows, agent.settings)) }] };
    }),
  );
  if (!watches) return;

  server.setRequestHandler(SubscribeRequestSchema, ({ params: { uri } }) =>
    asAgent(async (agent) => {
      await watch(watches, agent, viewAt(agent, uri));
      return {};
    }),
  );
  server.setRequestHandler(UnsubscribeRequestSchema, ({ params: { uri } }) => {
    watches.remove(uri);
    return {};
  });
}

function watch(watches: Watches, agent: Agent, view: Entity): Promise<void> {
  requireRoot(view, view.roots.changes, 'is not live. Remove "live: false" from its config.');
  return watches.add(uriOf(view), agent, contentsOf(agent, view, 'subscription'));
}

function viewsOf(agent: Agent): Entity[] {
  return agent.entities().filter(({ relation }) => relation.kind !== 'table');
}

function uriOf({ name }: Entity): string {
  return `viewtide://views/${name}`;
}

function viewAt(agent: Agent, uri: string): Entity {
  const view = viewsOf(agent).find((candidate) => uriOf(candidate) === uri);
  if (!view)
    throw new McpError(resourceNotFound, 'There is no such view. List the resources for their URIs.');
  return view;
}

function contentsOf(agent: Agent, view: Entity, kind: 'query' | 'subscription'): OperationRequest {
  return operationOn(
    agent,
    kind,
    view.roots.list,
    { limit: agent.settings.maxRows + 1 },
    selectionOf(agent, view),
  );
}
