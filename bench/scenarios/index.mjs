import * as access from './access.mjs';
import * as bigTransaction from './big-transaction.mjs';
import * as churn from './churn.mjs';
import * as fanOut from './fan-out.mjs';
import * as join from './join.mjs';
import * as latency from './latency.mjs';
import * as livePeer from './live-peer.mjs';
import * as memory from './memory.mjs';
import * as queries from './queries.mjs';
import * as startUp from './start-up.mjs';
import * as tenants from './tenants.mjs';
import * as vectors from './vectors.mjs';
import * as viewScaling from './view-scaling.mjs';
import * as viewWriters from './view-writers.mjs';
import * as views from './views.mjs';
import * as writers from './writers.mjs';

/** Each has `sizes`, full and quick, and `run(lab, size)`. */
export const scenarios = {
  queries,
  vectors,
  'start-up': startUp,
  'fan-out': fanOut,
  tenants,
  latency,
  'live-peer': livePeer,
  join,
  writers,
  memory,
  'big-transaction': bigTransaction,
  access,
  views,
  'view-scaling': viewScaling,
  'view-writers': viewWriters,
  churn,
};
