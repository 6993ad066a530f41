import { z } from 'zod';
import { webhookHeaders } from './integrations.js';
import { isObject, name, names, oneOf, section } from './shape-parts.js';

const minimumSecretBytes = 32;
const unsetHint = 'If it comes from an environment variable, set that variable.';

function holdsUndefined(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value === undefined;
  return Object.values(value).some(holdsUndefined);
}

// An unset variable must not turn a condition into no condition.
const condition = z
  .record(name, z.unknown())
  .refine((value) => !holdsUndefined(value), `holds an undefined value. ${unsetHint}`);

const grant = section({
  when: condition.exactOptional(),
  where: condition.exactOptional(),
  columns: z.array(name).exactOptional(),
  set: condition.exactOptional(),
});

const accessRule = oneOf((value) => {
  if (typeof value === 'boolean' || value === 'public') return z.unknown();
  if (Array.isArray(value)) return z.array(grant);
  return isObject(value) ? grant : undefined;
}, "true, false, 'public', an object or a list of objects").optional();

export const access = section({
  select: accessRule,
  insert: accessRule,
  update: accessRule,
  delete: accessRule,
});

export const jwt = section({
  secret: z.string().optional(),
  jwksUrl: z.string().optional(),
  issuer: name.exactOptional(),
  audience: oneOf((value) => (Array.isArray(value) ? names : name), 'a string or a list').exactOptional(),
}).superRefine(({ secret, jwksUrl }, context) => {
  const refuse = (key: string, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  if (!secret && !jwksUrl) {
    refuse('secret', `is missing or empty, and there is no jwksUrl. ${unsetHint}`);
  } else if (secret?.includes('-----BEGIN')) {
    // Anyone who knows a public key could sign with it as a shared secret.
    refuse('secret', 'is a PEM key, not a shared secret. Publish the key as a JWKS and set jwksUrl.');
  } else if (secret && Buffer.byteLength(secret) < minimumSecretBytes) {
    refuse('secret', `must be at least ${minimumSecretBytes} bytes. Make one with: openssl rand -hex 32`);
  }
  if (jwksUrl && !(/^https?:\/\//i.test(jwksUrl) && URL.canParse(jwksUrl))) {
    refuse('jwksUrl', 'must be an https:// or http:// address.');
  }
});

const missingSecret = `is missing or empty. ${unsetHint}`;
const secret = z.string(missingSecret).min(1, missingSecret);

const hmac = section({
  hmac: z.enum(['sha256', 'sha1']),
  header: name,
  prefix: z.string().optional(),
  secret,
});

export const webhook = section({
  table: name,
  column: name,
  verify: oneOf((value) => {
    if (!isObject(value)) return undefined;
    return 'bearer' in value ? section({ bearer: secret }) : hmac;
  }, '{ hmac, header, secret } or { bearer }, so that strangers cannot write'),
  ...webhookHeaders,
});

export const origin = z
  .string()
  .refine(
    (text) => text === '*' || /^[a-z][a-z\d+.-]*:\/\/[^\s/?#*@]+\/?$/i.test(text),
    "must be an origin with no path, such as 'https://app.example.com', or '*'.",
  );

export const hostName = z
  .string()
  .regex(/^(\*|[\w.-]+)$/, "must be a host name with no scheme or port, such as 'api.example.com', or '*'.");
