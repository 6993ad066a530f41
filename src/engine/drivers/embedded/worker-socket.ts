import { createRequire } from 'node:module';
import { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { RequestError } from '../../../support/errors.js';

/** The database's thread, dressed as the socket that `pg` expects. It closes when the thread has gone. */
export class WorkerSocket extends Duplex {
  readonly #worker: Worker;

  constructor(pgdata: string) {
    super({ allowHalfOpen: false });
    this.#worker = startWorker(pgdata)
      .on('message', (message: Uint8Array | Error) => {
        if (message instanceof Uint8Array) this.push(Buffer.from(message.buffer));
        else this.destroy(message.name === 'RangeError' ? tooDeep() : message);
      })
      .on('error', (error) => this.destroy(error))
      .on('exit', () => this.destroy());
  }

  connect(): void {
    process.nextTick(() => this.emit('connect'));
  }

  setNoDelay(): void {}

  override _read(): void {}

  override _writev(writes: { chunk: Buffer }[], done: () => void): void {
    // A copy of its own, because a Buffer may share its memory with others.
    const bytes = new Uint8Array(Buffer.concat(writes.map(({ chunk }) => chunk)));
    this.#worker.postMessage(bytes, [bytes.buffer]);
    done();
  }

  override _final(done: () => void): void {
    this.#worker.postMessage(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    void this.#worker.terminate().then(() => done(error));
  }
}

function tooDeep(): RequestError {
  const message = 'A value or statement is nested too deeply for the embedded database. Flatten it.';
  return new RequestError('LIMIT_EXCEEDED', message);
}

function startWorker(pgdata: string): Worker {
  // The parent's flags may not suit a thread. The stack must outlast PostgreSQL's own depth check.
  const options = { workerData: pgdata, execArgv: [], resourceLimits: { stackSizeMb: 64 } };
  if (!import.meta.url.endsWith('.ts')) return new Worker(new URL('./worker.js', import.meta.url), options);

  // Run from source, the thread has to compile its TypeScript itself.
  const jiti = JSON.stringify(createRequire(import.meta.url).resolve('jiti'));
  const source = JSON.stringify(fileURLToPath(new URL('./worker.ts', import.meta.url)));
  return new Worker(`require(${jiti}).createJiti(${source}).import(${source})`, { ...options, eval: true });
}
