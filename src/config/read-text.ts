import { readFileSync } from 'node:fs';
import { ConfigError } from '../support/errors.js';

/** A file's text, from UTF-8 or from the UTF-16 that Windows tools write, with no byte-order mark. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new ConfigError(`Cannot read ${file} (${code}). Check that it is a file that you may read.`, {
      cause,
    });
  }
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // Reported below: a guess at the code page would silently change names and secrets.
  }
  const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
  const line = lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1;
  throw new ConfigError(`${file}, line ${line}, is not UTF-8 text. Save the file as UTF-8.`);
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}
