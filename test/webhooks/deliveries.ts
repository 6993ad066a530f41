import { createHmac } from 'node:crypto';

export const webhookSecret = 'known to the sender';
export const signedLikeGithub = {
  hmac: 'sha256',
  header: 'X-Hub-Signature-256',
  prefix: 'sha256=',
  secret: webhookSecret,
};

export function signature(body, { hmac = 'sha256', secret = webhookSecret, encoding = 'hex' } = {}) {
  return createHmac(hmac, secret).update(body).digest(encoding);
}

/** Signed as GitHub signs, unless `headers` says otherwise. A header set to undefined is left out. */
export async function deliver(url, name, body, headers = {}) {
  const all = {
    'content-type': 'application/json',
    'x-hub-signature-256': `sha256=${signature(body)}`,
    ...headers,
  };
  const response = await fetch(new URL(`/webhooks/${encodeURIComponent(name)}`, url), {
    method: 'POST',
    headers: Object.entries(all).filter(([, value]) => value !== undefined),
    body,
  });
  return { status: response.status, body: await response.json() };
}
