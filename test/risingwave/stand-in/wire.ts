import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { FailedWrite, Panic, Refusal, toRefusal } from './refusal.js';
import { splitStatements } from './statement.js';

export type Row = (string | null)[];

export interface Answer {
  tag: string;
  fields?: { name: string; oid: number }[];
  rows?: Row[];
}

export interface Conversation {
  /** `values` is null in the simple protocol. */
  run(text: string, values: Row | null, name: string): Promise<Answer>;
  readonly inTransaction: boolean;
}

const SSL_REQUEST = 80_877_103;
/** Long enough for a client to act on one packet before the next. */
const GAP_MS = 50;

const int16 = (value: number) => Buffer.from([value >> 8, value]);
const int32 = (value: number) => Buffer.from([value >> 24, value >> 16, value >> 8, value]);
const cstring = (text: string) => Buffer.from(`${text}\0`);

function message(type: string, ...parts: Buffer[]) {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(type), int32(body.length + 4), body]);
}

function encode({ tag, fields, rows = [] }: Answer, describes: boolean) {
  const field = ({ name, oid }: { name: string; oid: number }) =>
    Buffer.concat([cstring(name), int32(0), int16(0), int32(oid), int16(-1), int32(-1), int16(0)]);
  const value = (text: string | null) =>
    text === null ? int32(-1) : Buffer.concat([int32(Buffer.byteLength(text)), Buffer.from(text)]);
  const description = fields ? message('T', int16(fields.length), ...fields.map(field)) : undefined;
  return Buffer.concat([
    ...(description ? [description] : describes ? [message('n')] : []),
    ...rows.map((row) => message('D', int16(row.length), ...row.map(value))),
    message('C', cstring(tag)),
  ]);
}

class Reader {
  #at = 0;
  constructor(private readonly bytes: Buffer) {}
  int16 = () => this.bytes.readInt16BE((this.#at += 2) - 2);
  int32 = () => this.bytes.readInt32BE((this.#at += 4) - 4);
  text = (length: number) => this.bytes.toString('utf8', this.#at, (this.#at += length));
  cstring = () => this.text(this.bytes.indexOf(0, this.#at) + 1 - this.#at).slice(0, -1);
}

/** The messages of a client. Those before the login have no type. */
async function* messagesOf(socket: Socket): AsyncGenerator<[type: string, body: Reader]> {
  let bytes = Buffer.alloc(0);
  let isTyped = false;
  for await (const chunk of socket) {
    bytes = Buffer.concat([bytes, chunk]);
    for (let start = Number(isTyped); bytes.length >= start + 4; start = Number(isTyped)) {
      const end = start + bytes.readInt32BE(start);
      if (bytes.length < end) break;
      const body = bytes.subarray(start + 4, end);
      const type = isTyped
        ? bytes.toString('latin1', 0, 1)
        : body.readInt32BE() === SSL_REQUEST
          ? 'ssl'
          : 'login';
      isTyped ||= type === 'login';
      bytes = bytes.subarray(end);
      yield [type, new Reader(body)];
    }
  }
}

/** Speaks PostgreSQL's protocol until the client leaves. As after a login by password, it sends no process id. */
export async function converse(socket: Socket, conversation: Conversation) {
  const statements = new Map<string, string>();
  let portal = { name: '', text: '', values: [] as Row, isDescribed: false };
  let skipsToSync = false;
  let isReadyTwice = false;
  let output: Buffer[] = [];
  const ready = () => {
    socket.write(
      Buffer.concat([...output, message('Z', Buffer.from(conversation.inTransaction ? 'T' : 'I'))]),
    );
    output = [];
  };

  const handlers: Record<string, (body: Reader) => unknown> = {
    ssl: () => socket.write('N'),
    login: () =>
      output.push(message('R', int32(0)), message('S', cstring('server_version'), cstring('13.14.0'))),
    async Q(body) {
      for (const text of splitStatements(body.cstring()))
        output.push(encode(await conversation.run(text, null, ''), false));
    },
    P(body) {
      const [name, text] = [body.cstring(), body.cstring()];
      if (name !== '' && statements.has(name)) throw new Refusal('Duplicated statement name');
      const [first = '', second] = splitStatements(text);
      if (second) throw new Refusal('Only one statement is allowed in extended query mode');
      statements.set(name, first);
      output.push(message('1'));
    },
    B(body) {
      const [, name] = [body.cstring(), body.cstring()];
      for (let formats = body.int16(); formats > 0; formats--) body.int16();
      const values = Array.from({ length: body.int16() }, () => {
        const length = body.int32();
        return length < 0 ? null : body.text(length);
      });
      portal = { name, text: statements.get(name)!, values, isDescribed: false };
      output.push(message('2'));
    },
    D: () => (portal.isDescribed = true),
    async E() {
      const answer = await conversation.run(portal.text, portal.values, portal.name);
      output.push(encode(portal.isDescribed ? answer : { ...answer, fields: undefined }, portal.isDescribed));
    },
    C(body) {
      statements.delete(body.cstring().slice(1));
      output.push(message('3'));
    },
    S: () => (skipsToSync = false),
    X: () => socket.end(),
  };

  for await (const [type, body] of messagesOf(socket)) {
    if (skipsToSync && type !== 'S') continue;
    try {
      await handlers[type]?.(body);
    } catch (error) {
      const refusal = toRefusal(error as Error);
      const fields = ['SERROR', `C${refusal.code}`, `M${refusal.report}`, ''];
      output.push(message('E', ...fields.map(cstring)));
      if (refusal instanceof Panic) return void socket.end(Buffer.concat(output));
      skipsToSync = type !== 'Q';
      if (refusal instanceof FailedWrite && skipsToSync) isReadyTwice = true;
    }
    if (type === 'login' || type === 'Q' || type === 'S') ready();
    if (type === 'S' && isReadyTwice) {
      isReadyTwice = false;
      await sleep(GAP_MS).then(ready);
      await sleep(GAP_MS);
    }
  }
}
