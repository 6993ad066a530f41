import { PGlite } from '@electric-sql/pglite';
import { vector } from '@electric-sql/pglite-pgvector';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

/** PGlite behind a loopback port: the way to test pgvector through `pg`. All clients share one session. */
export async function servePglite(dataDir: string) {
  const db = await PGlite.create({ dataDir, extensions: { vector } });
  keepStatementsWhole(db);
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 100 });
  await server.start();
  return {
    url: `postgres://postgres@${server.getServerConn()}/postgres?sslmode=disable`,
    async stop() {
      await server.stop();
      await db.close();
    },
  };
}

/**
 * The server takes turns between clients after every message unless a transaction is open, so one
 * client's Bind could meet another's Parse. This makes a statement count as open until its Sync.
 */
function keepStatementsWhole(db: PGlite): void {
  const isInTransaction = db.isInTransaction.bind(db);
  const execute = db.execProtocolRawSync.bind(db);
  let isMidStatement = false;
  db.isInTransaction = () => isMidStatement || isInTransaction();
  db.execProtocolRawSync = (message) => {
    isMidStatement = 'PBDEC'.includes(String.fromCharCode(message[0]!));
    return execute(message);
  };
}
