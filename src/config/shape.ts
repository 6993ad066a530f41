import { z } from 'zod';
import { mcp } from './integrations.js';
import { defaultLimits } from './limits.js';
import { access, hostName, jwt, origin, webhook } from './security-shape.js';
import { duration, isObject, name, names, oneOf, section, wholeNumber } from './shape-parts.js';

const databaseAddress = z
  .string()
  .trim()
  .regex(/^(postgres(ql)?:\/\/|$)/, 'must be an address such as postgres://USER@HOST:5432/NAME.');

const indexes = z.array(
  section({
    columns: names,
    unique: z.boolean().optional(),
    using: z.enum(['btree', 'hash', 'gin', 'gist', 'brin', 'hnsw', 'ivfflat', 'flat']).optional(),
    metric: z.enum(['l2', 'cosine', 'l1', 'inner_product']).optional(),
  }),
);

const namePairs = z.record(name, name).refine((pairs) => Object.keys(pairs).length > 0, 'must not be empty.');

const table = section({
  columns: namePairs,
  primaryKey: names.optional(),
  indexes: indexes.optional(),
  appendOnly: z.boolean().optional(),
});

const viewInFull = section({
  query: name,
  key: names.optional(),
  indexes: indexes.optional(),
  refresh: duration.optional(),
});

const view = oneOf((value) => {
  if (typeof value === 'string') return name;
  return isObject(value) ? viewInFull : undefined;
}, 'SQL, or an object with a query');

const exposedRelation = section({
  name: name.optional(),
  key: names.optional(),
  omit: z.array(name).exactOptional(),
  columnNames: z.record(name, name).optional(),
  live: z.boolean().optional(),
  links: z.record(name, section({ to: name, on: namePairs, many: z.boolean().optional() })).optional(),
  filterBy: name.exactOptional(),
  access: access.optional(),
});

const relation = oneOf((value) => {
  if (value === false) return z.unknown();
  return isObject(value) ? exposedRelation : undefined;
}, 'an object, or false to hide it');

const server = section({
  port: z.int().min(0).max(65_535),
  host: name,
  allowAnonymous: z.boolean(),
  graphiql: z.boolean(),
  corsOrigins: z.array(origin),
  allowedHosts: z.array(hostName),
  trustProxy: z.union([z.boolean(), z.int().min(0)], 'must be true, false or the number of proxies.'),
  publicMetrics: z.boolean(),
  metricsToken: name,
  logLevel: z.enum(['debug', 'info', 'warn', 'error', 'silent']),
});

const pool = section({
  max: wholeNumber.min(1),
  idleTimeoutMs: wholeNumber.min(0),
  connectTimeoutMs: wholeNumber.min(1),
  startupWaitMs: wholeNumber.min(0),
});

const limits = section(
  Object.fromEntries(Object.keys(defaultLimits).map((key) => [key, wholeNumber.min(1)])),
);

/** Accepts exactly a valid `Config`. */
export const configShape: z.ZodType = section({
  database: databaseAddress,
  dataDir: name,
  pool: pool.partial(),
  schemas: names,
  tables: z.record(name, table),
  views: z.record(name, view),
  sources: z.record(name, section({ type: z.literal('postgres'), connection: name, tables: names })),
  relations: z.record(name, relation),
  jwt,
  webhooks: z.record(name, webhook),
  mcp,
  retention: duration,
  limits: limits.partial(),
  server: server.partial(),
}).partial();
