import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import type { Limits } from '../../config/limits.js';
import { maxNesting, nestedTooDeeply } from '../../graphql/documents/refusals.js';
import { checkJsonSize } from '../guards/json.js';
import { HttpError } from '../http/http-error.js';

/** The delivery's JSON as the sender wrote it. It stays text, so that no number passes through a double. */
export function payloadOf(body: Buffer, headers: IncomingHttpHeaders, limits: Limits): string {
  if ((headers['content-encoding'] ?? 'identity') !== 'identity')
    throw new HttpError(415, 'BAD_REQUEST', 'Send the body uncompressed.');
  if (!isUtf8(body)) throw badPayload('The body is not valid UTF-8. Encode it as UTF-8.');
  const text = body.toString().replace(/^\uFEFF/, '');
  // curl labels whatever it posts as a form.
  const isForm =
    /^application\/x-www-form-urlencoded\b/i.test(headers['content-type'] ?? '') && !/^\s*[[{]/.test(text);
  const json = isForm ? payloadField(text) : text;
  checkJsonSize(isForm ? Buffer.from(json) : body, limits);
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw badPayload(`The ${isForm ? 'field "payload"' : 'body'} is not valid JSON. Send one JSON value.`);
  }
  if (nestsDeeperThan(value, maxNesting))
    throw new HttpError(413, 'LIMIT_EXCEEDED', nestedTooDeeply().message);
  return json;
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1));
}

function payloadField(form: string): string {
  const encoded = /(?:^|&)payload=([^&]*)/.exec(form)?.[1];
  if (encoded === undefined)
    throw badPayload('The form has no field "payload". Send the JSON in it, or as the body.');
  try {
    // URLSearchParams would silently replace what it cannot decode.
    return decodeURIComponent(encoded.replaceAll('+', ' '));
  } catch {
    throw badPayload('The field "payload" cannot be decoded. Percent-encode it as UTF-8.');
  }
}

function badPayload(message: string): HttpError {
  return new HttpError(400, 'BAD_REQUEST', message);
}
