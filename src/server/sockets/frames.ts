import type { Writable } from 'node:stream';

const finalTextFrame = 0x81;
const closingBrace = Buffer.from('}');
/** Above this, writing the shared payload in place beats copying it. */
const copyBytes = 8 * 1024;

/** How a `next` message for this operation begins. */
export function nextPrefix(id: string): string {
  return `{"id":${JSON.stringify(id)},"type":"next","payload":`;
}

/**
 * Writes a `next` message around a payload that was serialised once for all its subscribers.
 * It frames by hand to make one write of it, which is safe because `ws`, with compression off,
 * never leaves a frame of its own half written.
 */
export function writeNext(socket: Writable, prefix: string, payload: Buffer): void {
  const prefixBytes = Buffer.byteLength(prefix);
  const length = prefixBytes + payload.length + 1;
  const headerBytes = length < 126 ? 2 : length < 65_536 ? 4 : 10;
  const copies = payload.length <= copyBytes;
  const frame = Buffer.allocUnsafe(headerBytes + (copies ? length : prefixBytes));

  frame[0] = finalTextFrame;
  frame[1] = headerBytes === 2 ? length : headerBytes === 4 ? 126 : 127;
  if (headerBytes === 4) frame.writeUInt16BE(length, 2);
  else if (headerBytes === 10) frame.writeBigUInt64BE(BigInt(length), 2);
  frame.write(prefix, headerBytes);

  if (copies) {
    frame.set(payload, headerBytes + prefixBytes);
    frame[frame.length - 1] = closingBrace[0]!;
    socket.write(frame);
    return;
  }
  socket.cork();
  socket.write(frame);
  socket.write(payload);
  socket.write(closingBrace);
  socket.uncork();
}
