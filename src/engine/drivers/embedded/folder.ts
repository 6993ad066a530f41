import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../../support/errors.js';
import type { Stop } from '../../../support/stop.js';
import { lockFolder, lockFolderName } from './folder-lock.js';

/** `postgres` is the major version inside the pinned PGlite: no other can read its files. */
const current = { format: 1, postgres: 19 };
const markerName = 'viewtide.json';
const draftName = `${markerName}.draft`;
const harmlessNames = [lockFolderName, draftName, '.gitignore', '.DS_Store', 'lost+found'];

/** Makes or checks the embedded database's folder, and locks it. PostgreSQL's files go in `pgdata`. */
export async function claimFolder(folder: string): Promise<{ pgdata: string; unlock: Stop }> {
  let unlock: Stop | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    check(folder);
    unlock = await lockFolder(folder);
    if (!existsSync(join(folder, markerName))) {
      writeFileSync(join(folder, draftName), `${JSON.stringify(current)}\n`);
      renameSync(join(folder, draftName), join(folder, markerName));
    }
    if (!existsSync(join(folder, '.gitignore'))) writeFileSync(join(folder, '.gitignore'), '*\n');
    return { pgdata: join(folder, 'pgdata'), unlock };
  } catch (cause) {
    unlock?.();
    if (cause instanceof SetupError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new SetupError(
      `Cannot keep the embedded database in ${folder} (${code ?? message}). Set dataDir to a folder that you can write to.`,
      { cause },
    );
  }
}

function check(folder: string): void {
  const names = readdirSync(folder);
  if (names.every((name) => harmlessNames.includes(name))) return;
  const { format, postgres } = readMarker(folder);
  if (typeof format !== 'number' || typeof postgres !== 'number') {
    throw new SetupError(
      `${folder} holds files that are not an embedded Viewtide database. Set dataDir to a new or empty folder.`,
    );
  }
  if (format > current.format || postgres > current.postgres) {
    throw new SetupError(
      `The embedded database in ${folder} was made by a newer Viewtide. Upgrade Viewtide to open it.`,
    );
  }
  if (postgres < current.postgres) {
    throw new SetupError(
      `The embedded database in ${folder} belongs to PostgreSQL ${postgres}, and this Viewtide embeds ${current.postgres}. Open it with the Viewtide that made it, or set another dataDir.`,
    );
  }
}

function readMarker(folder: string): { format?: unknown; postgres?: unknown } {
  try {
    return { ...(JSON.parse(readFileSync(join(folder, markerName), 'utf8')) as object) };
  } catch (error) {
    if (error instanceof SyntaxError || (error as NodeJS.ErrnoException).code === 'ENOENT') return {};
    throw error;
  }
}
