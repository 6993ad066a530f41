// The usual way to write subscriptions in Node. It has no database: results are handed to it.
import { createServer } from 'node:http';
import { answerCalls } from '../harness/answer-calls.mjs';
import { requireFromRoot } from '../harness/root.mjs';
import { listen } from './listen.mjs';

const { useServer } = requireFromRoot('graphql-ws/use/ws');
const { createPubSub, createSchema, createYoga, Repeater } = requireFromRoot('graphql-yoga');
const { WebSocketServer } = requireFromRoot('ws');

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

answerCalls({
  start({ data }) {
    current = data;
    const server = createServer(yoga);
    const { schema, execute, subscribe } = yoga.getEnveloped({});
    useServer({ schema, execute, subscribe }, new WebSocketServer({ server, perMessageDeflate: false }));
    return listen(server);
  },
  publish: (data) => pubSub.publish('scores', (current = data)),
});
