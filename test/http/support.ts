import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { text } from 'node:stream/consumers';
import { SignJWT } from 'jose';
import WebSocket from 'ws';

export const secret = 'a secret of no fewer than 32 bytes';
export const notes =
  "CREATE TABLE notes (id int PRIMARY KEY, body text); INSERT INTO notes VALUES (1, 'first')";
export const json = { 'content-type': 'application/json' };

export function sign(claims = {}, key = secret) {
  return new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(key));
}

/** Unlike `fetch`, it sends any header as given. */
export async function call(
  url: string | URL,
  { method = 'GET', headers = {}, body = undefined as unknown } = {},
) {
  const request = httpRequest(url, { method, headers, agent: false });
  const [response] = await once(request.end(body), 'response');
  const answer = await text(response);
  const isJson = /json/.test(response.headers['content-type']);
  return {
    status: response.statusCode,
    headers: response.headers,
    body: isJson ? JSON.parse(answer) : answer,
  };
}

export function post(url: string, query: string, headers = {}, variables?: object) {
  return call(url, {
    method: 'POST',
    headers: { ...json, ...headers },
    body: JSON.stringify({ query, variables }),
  });
}

/** The status with which an upgrade is answered. */
export function upgradeStatus(url: string, headers = {}): Promise<number> {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), 'graphql-transport-ws', { headers });
  return new Promise((resolve, reject) => {
    socket.on('open', () => resolve(101));
    socket.on('unexpected-response', (_, response) => resolve(response.statusCode!));
    socket.on('error', reject);
  }).finally(() => socket.terminate());
}
