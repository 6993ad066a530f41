import { unwatchFile, watchFile, type Stats } from 'node:fs';

export interface FileWatch {
  add(file: string): void;
  stop(): void;
}

/** Polls, which also works for files that are replaced on save, not there yet, or on a shared folder. */
export function watchFiles(onChange: () => void): FileWatch {
  const files = new Set<string>();
  const listener = (now: Stats, before: Stats): void => {
    // A missing file is reported once at the start, as all zeros.
    if (now.ctimeMs !== 0 || before.ctimeMs !== 0) onChange();
  };
  return {
    add(file) {
      if (!files.has(file)) watchFile(file, { interval: 200, persistent: false }, listener);
      files.add(file);
    },
    stop() {
      for (const file of files) unwatchFile(file, listener);
    },
  };
}
