import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { SetupError } from '../support/errors.js';

/** Makes the file's folder too. */
export function writeFile(file: string, text: string, flag: 'w' | 'wx' = 'w'): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new SetupError(
      `Cannot write ${file} (${code}). Check that ${dirname(file)} is a folder that you may write in.`,
      { cause },
    );
  }
}
