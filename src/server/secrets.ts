import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

/** Takes the same time wherever the two differ, and does not give away the secret's length. */
export function isSameSecret(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(secret));
}

export function bearerOf({ authorization = '' }: IncomingHttpHeaders): string {
  return authorization.replace(/^bearer\s+/i, '');
}
