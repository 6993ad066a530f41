import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const memoryBytes = 2 * 1024 * 1024;

/**
 * The messages from one cursor to the next. Each member reads it at its own pace, and a long one
 * spills to a file, so that a slow reader holds neither memory nor a database connection.
 * Whoever makes or retains one must release it.
 */
export class Transcript {
  cursor = '';
  bytes = 0;
  /** It carries only a cursor. */
  empty = true;
  readonly #messages: (Buffer | { readonly offset: number; readonly length: number })[] = [];
  #file: number | undefined;
  #fileBytes = 0;
  #holders = 1;

  constructor(readonly reset: boolean) {}

  get length(): number {
    return this.#messages.length;
  }

  append(message: Buffer): void {
    if (this.bytes < memoryBytes) this.#messages.push(message);
    else {
      this.#file ??= openNamelessFile();
      writeFileSync(this.#file, message);
      this.#messages.push({ offset: this.#fileBytes, length: message.length });
      this.#fileBytes += message.length;
    }
    this.bytes += message.length;
  }

  read(index: number): Buffer {
    const message = this.#messages[index]!;
    if (Buffer.isBuffer(message)) return message;
    const buffer = Buffer.alloc(message.length);
    readSync(this.#file!, buffer, 0, message.length, message.offset);
    return buffer;
  }

  retain(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0 && this.#file !== undefined) closeSync(this.#file);
  }
}

/** Unlinked at once, so that no row outlives the process. */
function openNamelessFile(): number {
  const path = join(tmpdir(), `viewtide-${randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
