import { createJiti } from 'jiti';
import { ConfigError } from '../support/errors.js';
import * as helpers from './define.js';
import { readText } from './read-text.js';

/** Runs a config file afresh and gives its default export. `onFile` hears of each file that it is made of. */
export async function evaluateConfig(filename: string, onFile: (file: string) => void): Promise<unknown> {
  const compiler = createJiti(filename, { fsCache: false });
  const jiti = createJiti(filename, {
    // A cache on disk would hold the config's secrets.
    fsCache: false,
    moduleCache: false,
    interopDefault: true,
    // Works under npx and global installs too, where the package is not beside the config.
    virtualModules: { viewtide: { ...helpers } },
    transform(options) {
      const file = options.filename;
      if (!file || file.includes('node_modules')) return { code: compiler.transform(options) };
      onFile(file);
      // jiti takes any file for UTF-8, and would silently change the names and secrets in one that is not.
      return { code: compiler.transform({ ...options, source: readText(file) }) };
    },
  });
  const source = readText(filename);
  try {
    // Node's own import would cache the file for good.
    const options = { filename, async: true, forceTranspile: true };
    // A copy is free of the `default` that jiti makes up for a module with none.
    const exported: { default?: unknown } = { ...((await jiti.evalModule(source, options)) as object) };
    if ('default' in exported) return await exported.default;
    if (/\bmodule\.exports\b/.test(source)) return exported;
  } catch (cause) {
    throw new ConfigError(`Cannot load ${filename}: ${describeFailure(cause, filename)}`, { cause });
  }
  throw new ConfigError(`${filename} has no default export. Write: export default defineConfig({ … })`);
}

/** One line, with no stack and no excerpt of the source, which may hold a secret. */
function describeFailure(error: unknown, filename: string): string {
  if (!(error instanceof Error)) return String(error);
  const [summary = '', ...rest] = error.message.split('\n');
  const lines = [...rest, ...(error.stack?.split('\n') ?? [])];
  const place = summary.startsWith('ParseError')
    ? rest.at(-1)
    : lines.find((line) => line.includes(`${filename}:`));
  const [, file, line] = /^\s*(.*):(\d+):\d+\)?\s*$/.exec(place ?? '') ?? [];
  const where = line ? ` (${file?.endsWith(filename) ? '' : `${file}, `}line ${line})` : '';
  return summary.replace(/^ParseError: /, '').trim() + where;
}
