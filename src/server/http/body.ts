import type { IncomingMessage } from 'node:http';
import { RequestError } from '../../support/errors.js';
import { HttpError } from './http-error.js';

/** Past `maxBytes` it rejects, and the rest is thrown away unread so that the client still gets its answer. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const collect = (chunk: Buffer): void => {
      bytes += chunk.length;
      if (bytes <= maxBytes) return void chunks.push(chunk);
      chunks.length = 0;
      request.off('data', collect);
      reject(tooLarge(maxBytes));
    };
    if (Number(request.headers['content-length']) > maxBytes) return reject(tooLarge(maxBytes));
    if (request.destroyed) return reject(cutShort());
    request.on('data', collect);
    request.on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    request.on('error', () => reject(cutShort()));
  });
}

function cutShort(): HttpError {
  return new HttpError(400, 'BAD_REQUEST', 'The connection closed before the body was complete.');
}

function tooLarge(maxBytes: number): RequestError {
  const message = `The body is larger than ${maxBytes} bytes. Send it in parts, or raise limits.bodyBytes.`;
  return new RequestError('LIMIT_EXCEEDED', message, { extensions: { limit: 'bodyBytes' } });
}
