import { loadConfig } from '../config/load.js';
import { resolveSettings } from '../config/resolve.js';
import type { Settings } from '../config/settings.js';
import { ConfigError } from '../support/errors.js';

/** What every command takes. */
export interface Flags {
  readonly config?: string;
  readonly database?: string;
  readonly schema?: readonly string[];
  readonly port?: string;
  readonly host?: string;
  readonly json?: boolean;
}

/** A flag beats the environment, which beats the config. */
export async function readSettings(flags: Flags, onFile?: (file: string) => void): Promise<Settings> {
  const settings = resolveSettings(await loadConfig({ file: flags.config, onFile }));
  if (flags.schema?.includes('')) throw new ConfigError('--schema is empty. Give the name of a schema.');
  return {
    ...settings,
    database: override('--database', flags.database, 'DATABASE_URL', readAddress) ?? settings.database,
    schemas: flags.schema ? resolveSettings({ schemas: flags.schema }).schemas : settings.schemas,
    server: {
      ...settings.server,
      port: override('--port', flags.port, 'PORT', readPort) ?? settings.server.port,
      host: override('--host', flags.host, 'HOST', String) ?? settings.server.host,
    },
  };
}

function override<T>(
  flag: string,
  flagValue: string | undefined,
  variable: string,
  read: (text: string, source: string) => T,
): T | undefined {
  if (flagValue?.trim() === '') throw new ConfigError(`${flag} is empty. Give it a value, or leave it out.`);
  const text = (flagValue ?? process.env[variable])?.trim();
  return text ? read(text, flagValue === undefined ? variable : flag) : undefined;
}

function readAddress(database: string, source: string): string | undefined {
  try {
    return resolveSettings({ database }).database;
  } catch {
    throw new ConfigError(`${source} must be an address such as postgres://USER@HOST:5432/NAME.`);
  }
}

function readPort(text: string, source: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new ConfigError(`${source} must be a whole number from 0 to 65535.`);
}
