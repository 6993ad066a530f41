import { resolve } from 'node:path';
import { ConfigError } from '../support/errors.js';
import type { Config, ViewConfig } from './config.js';
import { parseDuration } from './duration.js';
import { defaultMcp } from './integrations.js';
import { defaultLimits } from './limits.js';
import type { Settings, ViewSettings } from './settings.js';
import { describeIssue } from './shape-parts.js';
import { configShape } from './shape.js';

const defaultPool = { max: 10, idleTimeoutMs: 30_000, connectTimeoutMs: 10_000, startupWaitMs: 30_000 };
const problemsShown = 12;

/** Checks a config and fills in its defaults. Throws one ConfigError that lists every problem. */
export function resolveSettings(input: unknown, { cwd = process.cwd() }: { cwd?: string } = {}): Settings {
  const config = checkConfig(input === undefined ? {} : input);
  const views = Object.entries(config.views ?? {}).map(([name, view]) => [name, resolveView(view)] as const);
  return {
    database: config.database || undefined,
    dataDir: resolve(cwd, config.dataDir ?? '.viewtide'),
    pool: withDefaults(defaultPool, config.pool),
    schemas: [...new Set(config.schemas ?? ['public'])] as [string, ...string[]],
    tables: config.tables ?? {},
    views: Object.fromEntries(views),
    sources: config.sources ?? {},
    relations: config.relations ?? {},
    jwt: config.jwt,
    webhooks: config.webhooks ?? {},
    mcp: withDefaults(defaultMcp, config.mcp),
    retentionMs: parseDuration(config.retention ?? '1h'),
    limits: withDefaults(defaultLimits, config.limits),
    server: withDefaults({ port: 4000, host: '127.0.0.1' }, config.server),
  };
}

function checkConfig(input: unknown): Config {
  const result = configShape.safeParse(input, { error: describeIssue });
  if (!result.success) {
    throw listProblems(
      result.error.issues.flatMap(({ path, message }) =>
        message.split('\n').map((line) => `${printPath(path)} ${line}`),
      ),
    );
  }
  const config = result.data as Config;
  const clashes = clashesOf(config);
  if (clashes.length > 0) throw listProblems(clashes);
  return config;
}

function clashesOf({ tables = {}, views = {}, relations = {}, schemas = ['public'] }: Config): string[] {
  const bareSchemas = new Set(schemas.filter((schema, index) => index === 0 || schema === 'public'));
  // One of the two entries would be ignored, and it may be the one that hides or omits.
  const isShadowed = (name: string): boolean =>
    [...bareSchemas].every((schema) => Object.hasOwn(relations, `${schema}.${name}`));
  return [
    ...Object.keys(views)
      .filter((name) => Object.hasOwn(tables, name))
      .map((name) => `${printPath(['views', name])} is also a table. Rename one.`),
    ...Object.keys(relations)
      .filter(isShadowed)
      .map(
        (name) =>
          `${printPath(['relations', name])} is also given as "${schemas[0]}.${name}". Merge the two.`,
      ),
  ];
}

function listProblems(problems: readonly string[]): ConfigError {
  if (problems.length === 1) return new ConfigError(`Invalid config: ${problems[0]}`);
  const lines = problems.slice(0, problemsShown);
  if (problems.length > lines.length) lines.push(`and ${problems.length - lines.length} more.`);
  return new ConfigError(['Invalid config:', ...lines.map((line) => `  - ${line}`)].join('\n'));
}

function printPath(path: readonly PropertyKey[]): string {
  const steps = path.map((step) =>
    typeof step === 'string' && /^[\p{L}_][\p{L}\d_]*$/u.test(step)
      ? `.${step}`
      : `[${JSON.stringify(step)}]`,
  );
  return steps.join('').replace(/^\./, '') || 'the top level';
}

function resolveView(view: string | ViewConfig): ViewSettings {
  const {
    query,
    key,
    indexes = [],
    refresh = '1m',
  }: ViewConfig = typeof view === 'string' ? { query: view } : view;
  return { query, key, indexes, refreshMs: parseDuration(refresh) };
}

function withDefaults<Defaults extends object>(defaults: Defaults, given: Partial<Defaults> = {}): Defaults {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}
