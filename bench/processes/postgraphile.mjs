import { createServer } from 'node:http';
import lds from '@graphile/subscriptions-lds';
import library from 'postgraphile';
import { answerCalls } from '../harness/answer-calls.mjs';
import { listen } from './listen.mjs';

answerCalls({
  async start({ database, live = false }) {
    const handler = library.postgraphile(database, 'public', {
      disableQueryLog: true,
      graphiql: false,
      // Plain lists are its cheapest kind of field, and give the same JSON as Viewtide's.
      simpleCollections: 'only',
      legacyRelations: 'omit',
      ...(live && { live, ownerConnectionString: database, appendPlugins: [lds.default] }),
    });
    await handler.getGraphQLSchema();
    const server = createServer(handler);
    if (live) await library.enhanceHttpServerWithSubscriptions(server, handler);
    return listen(server);
  },
});
