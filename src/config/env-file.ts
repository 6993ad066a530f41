import { statSync } from 'node:fs';
import { ConfigError } from '../support/errors.js';
import { readText } from './read-text.js';

/** What the last load added, so that a reload can change or remove it. */
const added = new Set<string>();

/** Adds the file's variables to `process.env`, but for those that the real environment has. */
export function loadEnvFile(file: string): void {
  // Python's virtual environments are often folders of this name.
  const text = statSync(file, { throwIfNoEntry: false })?.isFile() ? readText(file) : '';
  const variables = parseVariables(text.replace(/\r\n?/g, '\n'), file);
  for (const name of added) delete process.env[name];
  added.clear();
  for (const [name, value] of variables) {
    if (name in process.env) continue;
    process.env[name] = value;
    added.add(name);
  }
}

const gap = String.raw`[^\S\n]*`;
const quoted = String.raw`(?<quote>["'\x60])(?<inner>[^]*?)\k<quote>(?=${gap}(?:#|$))`;
const assignment = String.raw`(?:export\s${gap})?(?<name>[\w.-]+)${gap}=${gap}(?:${quoted}|(?<bare>[^\n]*))`;
/** One assignment, comment or blank line. */
const entry = new RegExp(String.raw`${gap}(?:${assignment})?${gap}(?:#[^\n]*)?(?:\n|(?![^]))`, 'gmy');

/** Node 20's `parseEnv` silently loses the variable after a line of spaces, or after one with no `=`. */
function parseVariables(text: string, file: string): Map<string, string> {
  const variables = new Map<string, string>();
  let end = 0;
  for (const { 0: whole, groups } of text.matchAll(entry)) {
    end += whole.length;
    const { name, quote, inner, bare } = groups!;
    if (name === undefined) continue;
    const value = inner ?? bare!.replace(/(^|\s)#.*/, '').trim();
    variables.set(name, quote === '"' ? value.replaceAll('\\n', '\n') : value);
  }
  if (end === text.length) return variables;
  const line = text.slice(0, end).split('\n').length;
  throw new ConfigError(`${file}, line ${line}, is not NAME=value. Mend it, or start it with #.`);
}
