import { existsSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { ConfigError } from '../support/errors.js';
import { loadEnvFile } from './env-file.js';

const extensions = ['.ts', '.mts', '.js', '.mjs'];
/** A config that went unread would take its access rules with it. */
const unreadExtensions = ['.cts', '.cjs', '.json', '.yaml', '.yml', '.toml'];

export interface LoadOptions {
  /** Default: `viewtide.config.*` in `cwd`, if there is one. */
  readonly file?: string | undefined;
  readonly cwd?: string;
  /** Hears of each file, there or not, whose change may change the result. Also when loading fails. */
  readonly onFile?: (file: string) => void;
}

/** Reads `.env` and the config beside it. Each call reads them anew. The config is not yet checked. */
export async function loadConfig({
  file,
  cwd = process.cwd(),
  onFile = () => {},
}: LoadOptions = {}): Promise<unknown> {
  const candidates = configCandidates(file, cwd);
  const envFile = join(dirname(candidates[0]!), '.env');
  for (const watched of [...candidates, envFile]) onFile(watched);

  const [found, another] = candidates.filter((candidate) => existsSync(candidate));
  if (another)
    throw new ConfigError(`Both ${found} and ${another} exist. Remove one, or choose with --config.`);
  if (!found && file !== undefined) {
    throw new ConfigError(`There is no config at ${candidates[0]}. Check the path, or run "viewtide init".`);
  }
  const unread = unreadExtensions
    .map((extension) => resolve(cwd, `viewtide.config${extension}`))
    .find(existsSync);
  if (!found && unread) {
    throw new ConfigError(
      `${unread} cannot be read. A config is a module that ends in ${extensions.join(', ')}.`,
    );
  }
  loadEnvFile(envFile);
  if (!found) return {};
  const { evaluateConfig } = await import('./evaluate.js');
  return (await evaluateConfig(found, onFile)) ?? null;
}

/** Where the config may be. The first is where a new one goes. */
export function configCandidates(file: string | undefined, cwd: string): string[] {
  if (file === undefined) return extensions.map((extension) => resolve(cwd, `viewtide.config${extension}`));
  if (extensions.includes(extname(file))) return [resolve(cwd, file)];
  throw new ConfigError(`--config must name a file that ends in ${extensions.join(', ')}.`);
}
