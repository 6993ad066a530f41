import { randomUUID } from 'node:crypto';
import { requireFromRoot } from '../harness/root.mjs';

const WebSocket = requireFromRoot('ws');

/** One socket with one subscription. It parses a message only when asked, to leave the CPU to the server. */
export class Subscriber {
  id = randomUUID();
  /** Messages so far. */
  count = 0;
  /** The last message. */
  text;
  /** Called for each message. What it throws fails the subscriber. */
  onMessage;
  #socket;
  #arrivedMs;
  #waiter;
  #failure;

  constructor(url, { query, variables, token }) {
    const options = { perMessageDeflate: false, skipUTF8Validation: true };
    const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws', options);
    const say = (message) => socket.send(JSON.stringify(message));
    this.#socket = socket
      .on('error', (error) => this.#fail(error))
      .on('close', (code, reason) => this.#fail(new Error(`A socket closed with ${code} ${reason}`)))
      .once('open', () =>
        say({ type: 'connection_init', payload: token && { authorization: `Bearer ${token}` } }),
      )
      .once('message', () => {
        say({ id: this.id, type: 'subscribe', payload: { query, variables } });
        socket.on('message', (data) => this.#receive(data));
      });
  }

  /** The root field's value in the last message. */
  get value() {
    const { type, payload } = JSON.parse(this.text);
    if (type !== 'next' || payload.errors) throw new Error(`A subscription failed: ${this.text}`);
    return Object.values(payload.data)[0];
  }

  /** Resolves, with its time of arrival, at the message that makes `isDone` true. */
  until(isDone) {
    return new Promise((resolve, reject) => {
      if (this.#failure) reject(this.#failure);
      else if (isDone()) resolve(this.#arrivedMs);
      else this.#waiter = { isDone, resolve, reject };
    });
  }

  /** Leaves with the closing handshake, or with none where `abruptly`. */
  close({ abruptly = false } = {}) {
    if (this.#socket.readyState === WebSocket.CLOSED) return Promise.resolve();
    const closed = new Promise((resolve) => this.#socket.once('close', resolve));
    if (abruptly) this.#socket.terminate();
    else this.#socket.close(1000);
    return closed;
  }

  #receive(data) {
    this.#arrivedMs = performance.now();
    this.text = data.toString();
    this.count++;
    try {
      this.onMessage?.(this.#arrivedMs);
      if (!this.#waiter?.isDone()) return;
      this.#waiter.resolve(this.#arrivedMs);
      this.#waiter = undefined;
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error) {
    this.#failure ??= error;
    this.#waiter?.reject(this.#failure);
  }
}
