import { statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { readText } from './read-text.js';

/** What the last load added, so that a reload can change or remove it. */
const added = new Set<string>();

/** Adds the file's variables to `process.env`, but for those that the real environment has. */
export function loadEnvFile(file: string): void {
  // Python's virtual environments are often folders of this name.
  const text = statSync(file, { throwIfNoEntry: false })?.isFile() ? readText(file) : '';
  for (const name of added) delete process.env[name];
  added.clear();
  for (const [name, value] of Object.entries(parseEnv(text.replace(/\r\n?/g, '\n')))) {
    if (name in process.env) continue;
    process.env[name] = value;
    added.add(name);
  }
}
