import { chmodSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const uid = process.getuid?.();

function anyoneCanEnter(folder: string): boolean {
  const parent = dirname(folder);
  return (statSync(folder).mode & 0o001) !== 0 && (parent === folder || anyoneCanEnter(parent));
}

// PostgreSQL refuses to run as root, so under root another user must be able to reach its files.
const base = uid === 0 && !anyoneCanEnter(tmpdir()) ? '/tmp' : tmpdir();

export function makeTempFolder(parent = base): string {
  const folder = mkdtempSync(join(parent, 'viewtide-'));
  chmodSync(folder, 0o755);
  return folder;
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

/** A folder that is built once and kept between runs. It appears whole, so runs may race to build it. */
export async function cachedFolder(name: string, build: (folder: string) => unknown): Promise<string> {
  const cache = join(base, `viewtide-test-cache-${uid ?? 'user'}`);
  mkdirSync(cache, { recursive: true });
  if (uid !== undefined && statSync(cache).uid !== uid) throw new Error(`${cache} belongs to another user.`);
  chmodSync(cache, 0o755);

  const folder = join(cache, name);
  if (existsSync(folder)) return folder;
  const draft = makeTempFolder(cache);
  try {
    await build(draft);
    renameSync(draft, folder);
  } catch (error) {
    removeFolder(draft);
    if (!existsSync(folder)) throw error;
  }
  return folder;
}
