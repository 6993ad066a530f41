import { ConfigError } from '../support/errors.js';
import type { Config } from './config.js';

/** Gives a config its types, and changes nothing. */
export function defineConfig(config: Config): Config {
  return config;
}

/** Marks SQL for editors. The result is the text as typed, backslashes included. */
export function sql(strings: TemplateStringsArray, ...parts: readonly (string | number)[]): string {
  if (parts.some((part) => typeof part !== 'string' && typeof part !== 'number')) {
    throw new ConfigError('A ${…} inside sql`…` must be a string or a number. Is a variable not set?');
  }
  // A template cannot hold a backtick or `${` without a backslash, so those two lose theirs.
  const raw = strings.raw.map((text) =>
    text.replace(/\\(\\|`|\$\{)/g, (escape, escaped: string) => (escaped === '\\' ? escape : escaped)),
  );
  return String.raw({ raw }, ...parts);
}

/** Stands for a claim of the caller's token in an access rule. Dots reach into nested claims. */
export function claim(path: string): { readonly claim: string } {
  return { claim: path };
}
