import { createHmac } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { WebhookConfig } from '../../config/config.js';
import { RequestError } from '../../support/errors.js';
import { bearerOf, isSameSecret } from '../secrets.js';

/** Throws UNAUTHENTICATED unless the sender knows the secret. `readBody` is called only once the headers allow it. */
export async function readVerified(
  verify: WebhookConfig['verify'],
  headers: IncomingHttpHeaders,
  readBody: () => Promise<Buffer>,
): Promise<Buffer> {
  if ('bearer' in verify) {
    if (isSameSecret(bearerOf(headers), verify.bearer!)) return readBody();
    throw refusal('Send this webhook\'s token as "Authorization: Bearer …".');
  }

  const { hmac, header, prefix = '', secret } = verify;
  const given = headers[header.toLowerCase()];
  if (typeof given !== 'string' || !given.startsWith(prefix)) {
    throw refusal(`Send the body's signature as "${header}: ${prefix}<HMAC-${hmac.toUpperCase()} in hex>".`);
  }
  const body = await readBody();
  const expected = createHmac(hmac, secret!).update(body).digest();
  const signature = given.slice(prefix.length);
  const matches =
    signature.length === expected.length * 2
      ? isSameSecret(signature.toLowerCase(), expected.toString('hex'))
      : isSameSecret(signature, expected.toString('base64'));
  if (matches) return body;
  throw refusal(
    `"${header}" is not the signature of this body. Check the secret, and sign the bytes as sent.`,
  );
}

function refusal(message: string): RequestError {
  return new RequestError('UNAUTHENTICATED', message);
}
