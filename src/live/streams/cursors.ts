import { createCipheriv, createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { RequestError } from '../../support/errors.js';

const format = 1;
const sealBytes = 16;

/**
 * Seals what a cursor holds, so that a client can neither read nor make one. Stored by users:
 * base64url of the format byte, a truncated HMAC of scope and content, and the content under
 * AES-CTR with that HMAC as its counter.
 */
export class Cursors {
  readonly #sealKey: Buffer;
  readonly #cipherKey: Buffer;

  constructor(identity: string) {
    this.#sealKey = createHmac('sha256', identity).update('seal').digest();
    this.#cipherKey = createHmac('sha256', identity).update('cipher').digest();
  }

  /** `scope` says what the cursor is good for. It is not in the cursor, and must be given to open it. */
  seal(scope: string, content: readonly string[]): string {
    const plain = Buffer.from(JSON.stringify(content));
    const seal = this.#sealOf(scope, plain);
    return Buffer.concat([Buffer.of(format), seal, this.#cipher(seal, plain)]).toString('base64url');
  }

  /** Null for anything but a cursor of this database and scope. */
  open(scope: string, cursor: string): string[] | null {
    const bytes = Buffer.from(cursor, 'base64url');
    if (bytes[0] !== format || bytes.length <= 1 + sealBytes) return null;
    const seal = bytes.subarray(1, 1 + sealBytes);
    const plain = this.#cipher(seal, bytes.subarray(1 + sealBytes));
    return timingSafeEqual(seal, this.#sealOf(scope, plain))
      ? (JSON.parse(plain.toString()) as string[])
      : null;
  }

  #sealOf(scope: string, plain: Buffer): Buffer {
    return createHmac('sha256', this.#sealKey)
      .update(`${scope}\0`)
      .update(plain)
      .digest()
      .subarray(0, sealBytes);
  }

  #cipher(seal: Buffer, bytes: Buffer): Buffer {
    return createCipheriv('aes-256-ctr', this.#cipherKey, seal).update(bytes);
  }
}

export function digest(parts: Iterable<string>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part}\0`);
  return hash.digest('base64url').slice(0, 16);
}

export function cursorExpired(): RequestError {
  return new RequestError(
    'CURSOR_EXPIRED',
    'The changes since this cursor are no longer known: it is past retention, it belongs to another ' +
      'database, filter or caller, or the relation was truncated or altered. Subscribe again with ' +
      '"snapshot: true", or without "after".',
  );
}
