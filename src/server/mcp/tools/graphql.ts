import { z } from 'zod';
import { defineTool, object } from './tool.js';

export const graphql = defineTool({
  name: 'graphql',
  description:
    "Runs a GraphQL query in Hasura's dialect, or a mutation where writes are on. Use it for links, aggregates, updates and deletes. describe_relation names the fields.",
  effect: 'anything',
  input: z.strictObject({
    query: z.string(),
    variables: object.optional(),
    operationName: z.string().optional(),
  }),
  async run(request, { agent }) {
    const result = await agent.execute(request);
    const { maxBytes } = agent.settings;
    const json = Buffer.from(JSON.stringify(result));
    if (json.length <= maxBytes) return { ...result, more: false };
    // Not an error: a mutation has been committed by now, and must not be sent again.
    return {
      more: true,
      note: `The operation ran, but its result has ${json.length} bytes, and only the first ${maxBytes} follow. Ask for fewer rows or fields.`,
      partial_json: new TextDecoder().decode(json.subarray(0, maxBytes), { stream: true }),
    };
  },
});
