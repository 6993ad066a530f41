// PGlite blocks the thread that it runs on, so it has one of its own. The thread speaks PostgreSQL's
// protocol: it takes whole messages as bytes, and answers in bytes, or with the Error that ends it.
// `null` asks it to shut down.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { PGlite } from '@electric-sql/pglite';
import { vector } from '@electric-sql/pglite-pgvector';

const port = parentPort!;
const pgdata = workerData as string;

const settings = ['enable_seqscan=on', 'min_wal_size=32MB', 'max_wal_size=64MB', 'timezone=UTC'];
const startParams = [...PGlite.defaultStartParams, ...settings.flatMap((setting) => ['-c', setting])];
/** How PGlite unwinds an ordinary SQL error. */
const sqlErrorStatus = 100;
const batchBytes = 256 * 1024;
const readyForQuery = Buffer.from('Z\0\0\0\x05');

function open(dataDir: string): Promise<PGlite> {
  return PGlite.create({ dataDir, startParams, extensions: { vector } });
}

/** The folder gets its name only once it is whole, so a kill on the way leaves nothing to mend. */
async function create(): Promise<void> {
  const draft = `${pgdata}.draft`;
  rmSync(draft, { recursive: true, force: true });
  const database = await open(draft);
  await database.exec('CREATE EXTENSION vector');
  await database.close();
  renameSync(draft, pgdata);
}

let chunks: Buffer[] = [];
let length = 0;

function collect(bytes: Uint8Array): void {
  // The bytes are a view of PostgreSQL's own buffer.
  const chunk = Buffer.from(bytes);
  chunks.push(chunk);
  length += chunk.length;
  // Each statement is answered as it ends, because the time limit counts from the answer before.
  if (length >= batchBytes || chunk.subarray(-6, -1).equals(readyForQuery)) flush();
}

function flush(): void {
  if (length === 0) return;
  const batch = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    batch.set(chunk, offset);
    offset += chunk.length;
  }
  [chunks, length] = [[], 0];
  port.postMessage(batch, [batch.buffer]);
}

/**
 * PGlite swallows a crash, such as a stack overflow, and goes on from a broken state as if the
 * statement had worked. Ending the thread has the database recover from its log instead.
 */
function exitOnCrash({ Module }: PGlite): void {
  const step = Module._PostgresMainLoopOnce;
  Module._PostgresMainLoopOnce = () => {
    try {
      step();
    } catch (error) {
      if ((error as { status?: number }).status === sqlErrorStatus) throw error;
      flush();
      port.postMessage(error instanceof Error ? error : new Error('PostgreSQL exited'));
      process.exit(1);
    }
  };
}

if (!existsSync(pgdata)) await create();
const database = await open(pgdata);
exitOnCrash(database);

port.on('message', async (message: Uint8Array | null) => {
  if (message === null) {
    await database.close();
    process.exit();
  }
  await database.execProtocolRawStream(message, { syncToFs: false, onRawData: collect });
  flush();
});
