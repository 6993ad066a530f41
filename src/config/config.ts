import type { HeaderColumn, McpConfig } from './integrations.js';
import type { Limits } from './limits.js';

/** What users write. Plain data throughout. */
export interface Config {
  /** A PostgreSQL or RisingWave address. Without one, the embedded database runs. */
  database?: string | undefined;
  /** The embedded database's folder. Default: `.viewtide` in the working folder. */
  dataDir?: string | undefined;
  pool?: PoolConfig;
  /** Default: `['public']`. Declared tables and views go in the first. */
  schemas?: readonly string[];
  tables?: Readonly<Record<string, TableConfig>>;
  views?: Readonly<Record<string, string | ViewConfig>>;
  sources?: Readonly<Record<string, SourceConfig>>;
  /** Keyed by `name`, or by `schema.name`. `false` hides the relation. */
  relations?: Readonly<Record<string, false | RelationConfig>>;
  jwt?: JwtConfig;
  webhooks?: Readonly<Record<string, WebhookConfig>>;
  mcp?: McpConfig;
  /** How long a cursor can be resumed. Default: `'1h'`. */
  retention?: Duration;
  limits?: Partial<Limits>;
  server?: ServerConfig;
}

/** A number and a unit: `'500ms'`, `'30s'`, `'15m'`, `'1h'`, `'7d'`. */
export type Duration = string;

export interface PoolConfig {
  max?: number;
  idleTimeoutMs?: number;
  connectTimeoutMs?: number;
  /** How long start-up waits for a database that is still starting. */
  startupWaitMs?: number;
}

export interface IndexConfig {
  columns: readonly string[];
  unique?: boolean;
  using?: 'btree' | 'hash' | 'gin' | 'gist' | 'brin' | 'hnsw' | 'ivfflat' | 'flat';
  metric?: 'l2' | 'cosine' | 'l1' | 'inner_product';
}

export interface TableConfig {
  /** Column name to SQL type, with any constraints: `'text not null'`. */
  columns: Readonly<Record<string, string>>;
  primaryKey?: readonly string[];
  indexes?: readonly IndexConfig[];
  /** Leaves out the update and delete mutations. */
  appendOnly?: boolean;
}

export interface ViewConfig {
  query: string;
  key?: readonly string[];
  indexes?: readonly IndexConfig[];
  /** How often a view that depends on the time is refreshed. */
  refresh?: Duration;
}

export interface SourceConfig {
  type: 'postgres';
  connection: string;
  tables: readonly string[];
}

export interface LinkConfig {
  to: string;
  /** This relation's column to the target's column. */
  on: Readonly<Record<string, string>>;
  many?: boolean;
}

export interface Grant {
  /** Claim path to the value that it must have. */
  when?: Readonly<Record<string, unknown>>;
  where?: Readonly<Record<string, unknown>>;
  columns?: readonly string[];
  set?: Readonly<Record<string, unknown>>;
}

/** `true`: any valid token. `'public'`: no token needed. A list: one of them must hold. */
export type AccessRule = boolean | 'public' | Grant | readonly Grant[];

export type Action = 'select' | 'insert' | 'update' | 'delete';

export interface RelationConfig {
  name?: string;
  key?: readonly string[];
  omit?: readonly string[];
  columnNames?: Readonly<Record<string, string>>;
  /** `false` leaves out change capture and the subscription fields. */
  live?: boolean;
  links?: Readonly<Record<string, LinkConfig>>;
  /** A read-only rule: the column equals the claim of the same name. */
  filterBy?: string;
  access?: Readonly<Partial<Record<Action, AccessRule>>>;
}

export interface JwtConfig {
  secret?: string | undefined;
  jwksUrl?: string | undefined;
  issuer?: string | undefined;
  audience?: string | readonly string[] | undefined;
}

export interface WebhookConfig {
  table: string;
  column: string;
  verify:
    | { hmac: 'sha256' | 'sha1'; header: string; prefix?: string; secret: string | undefined }
    | { bearer: string | undefined };
  /** Stores a repeated delivery once. The column must be unique. */
  deliveryId?: HeaderColumn;
  /** Further headers to store, such as the kind of event. */
  headers?: readonly HeaderColumn[];
}

export interface ServerConfig {
  port?: number;
  host?: string;
  /** Lets a server with no `jwt` listen beyond loopback. */
  allowAnonymous?: boolean;
  /** Default: on under `dev`, off otherwise. */
  graphiql?: boolean;
  /** Origins whose pages may call the API, such as `https://app.example.com`, or `*` for any. */
  corsOrigins?: readonly string[];
  /** Names besides localhost under which a server with no `jwt` answers, or `*` for any. */
  allowedHosts?: readonly string[];
  /** How many proxies stand in front, each adding to `X-Forwarded-For`. `true` is one. */
  trustProxy?: boolean | number;
  /** Default: true when neither `jwt` nor `metricsToken` is set. */
  publicMetrics?: boolean;
  /** A bearer token that opens `/metrics`. */
  metricsToken?: string | undefined;
  /** Default: `'info'`. */
  logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent';
}
