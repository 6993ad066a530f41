import type {
  IndexConfig,
  JwtConfig,
  PoolConfig,
  RelationConfig,
  ServerConfig,
  SourceConfig,
  TableConfig,
  WebhookConfig,
} from './config.js';
import type { McpConfig } from './integrations.js';
import type { Limits } from './limits.js';

/** A config after validation, with every default filled in. All other layers read this. */
export interface Settings {
  readonly database: string | undefined;
  /** Absolute. */
  readonly dataDir: string;
  readonly pool: Readonly<Required<PoolConfig>>;
  readonly schemas: readonly [string, ...string[]];
  readonly tables: Readonly<Record<string, TableConfig>>;
  readonly views: Readonly<Record<string, ViewSettings>>;
  readonly sources: Readonly<Record<string, SourceConfig>>;
  readonly relations: Readonly<Record<string, false | RelationConfig>>;
  readonly jwt: JwtConfig | undefined;
  readonly webhooks: Readonly<Record<string, WebhookConfig>>;
  readonly mcp: Readonly<Required<McpConfig>>;
  readonly retentionMs: number;
  readonly limits: Readonly<Limits>;
  readonly server: Readonly<ServerConfig & { port: number; host: string }>;
}

export interface ViewSettings {
  readonly query: string;
  readonly key: readonly string[] | undefined;
  readonly indexes: readonly IndexConfig[];
  readonly refreshMs: number;
}

/** The `relations` entry for a relation. A bare name means `public` or the first listed schema. */
export function relationSettings(
  settings: Settings,
  { schema, name }: { readonly schema: string; readonly name: string },
): false | RelationConfig {
  const keys = [`${schema}.${name}`];
  if (schema === 'public' || schema === settings.schemas[0]) keys.push(name);
  const key = keys.find((candidate) => Object.hasOwn(settings.relations, candidate));
  return key === undefined ? {} : settings.relations[key]!;
}
