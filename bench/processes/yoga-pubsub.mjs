// The usual way to write subscriptions in Node. It has no database: results are handed to it.
import { setMaxListeners } from 'node:events';
import { createServer } from 'node:http';
import { answerCalls } from '../harness/answer-calls.mjs';
import { requireFromRoot } from '../harness/root.mjs';
import { listen } from './listen.mjs';

const { useServer } = requireFromRoot('graphql-ws/use/ws');
const { createPubSub, createSchema, createYoga, Repeater } = requireFromRoot('graphql-yoga');
const { WebSocketServer } = requireFromRoot('ws');

setMaxListeners(0);
const pubSub = createPubSub();
let current;

const yoga = createYoga({
  schema: createSchema({
    typeDefs: `
      enum order_by { asc desc }
      input scores_order_by { id: order_by }
      type scores { id: Int!  player: String!  country: String!  score: Int! }
      type Query { scores: [scores!]! }
      type Subscription { scores(order_by: [scores_order_by!]): [scores!]! }`,
    resolvers: {
      Subscription: { scores: { subscribe: () => Repeater.merge([current, pubSub.subscribe('scores')]) } },
    },
  }),
});

/** Gives each operation to Yoga's own pipeline. */
const throughYoga = {
  async onSubscribe({ extra }, _id, params) {
    const { schema, parse, validate, subscribe, contextFactory } = yoga.getEnveloped({
      req: extra.request,
      params,
    });
    const document = parse(params.query);
    const errors = validate(schema, document);
    if (errors.length > 0) return errors;
    return {
      schema,
      document,
      variableValues: params.variables,
      contextValue: await contextFactory(),
      subscribe,
    };
  },
  subscribe: ({ subscribe, ...operation }) => subscribe(operation),
};

answerCalls({
  start({ data }) {
    current = data;
    const server = createServer(yoga);
    useServer(throughYoga, new WebSocketServer({ server, perMessageDeflate: false }));
    return listen(server);
  },
  publish: (data) => pubSub.publish('scores', (current = data)),
});
