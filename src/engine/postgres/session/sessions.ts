import { compile } from '../../../sql/draft.js';
import type { Snapshot } from '../../changes.js';
import type { Driver, Queryable } from '../../driver.js';
import type { Reader, Writer } from '../../session.js';
import { createPlanReader } from '../../session/plan-reader.js';
import type { Run } from '../../session/run.js';
import { execute } from '../../session/run.js';
import { createSharedRun } from '../../session/sharing.js';
import { postgresDialect } from './dialect.js';
import { toRequestError } from './errors.js';
import { explained, guarded } from './guard.js';
import type { SearchSession } from './nearest/search.js';
import { nearest } from './nearest/search.js';
import { scan } from './scan.js';
import { createWrites } from './writes/writes.js';

/** For reads outside a transaction. Each answer comes from one statement. */
export function createReader(driver: Driver): Reader {
  const database = explained(driver);
  const session: SearchSession = {
    database,
    inTransaction: (work) =>
      driver
        .transaction({ mode: 'snapshot' }, (transaction) => work(guarded(transaction)))
        .catch((error: unknown) => {
          throw toRequestError(error);
        }),
  };
  return { ...createPlanReader(runOn(database)), nearest: (plan) => nearest(session, plan) };
}

export function createSnapshotReader(transaction: Queryable): Reader & Pick<Snapshot, 'scan'> {
  const database = guarded(transaction);
  let cursors = 0;
  return {
    ...createPlanReader(runOn(database), createSharedRun(database, postgresDialect)),
    nearest: nearestIn(database),
    scan: (plan) => scan(database, `viewtide_scan_${cursors++}`, plan),
  };
}

export function createWriter(transaction: Queryable): Writer {
  const database = guarded(transaction);
  const run = runOn(database);
  const reader = createPlanReader(run);
  return { ...reader, nearest: nearestIn(database), ...createWrites(run, reader, database.abort) };
}

function runOn(database: Queryable): Run {
  return (compose) => execute(database, compile(postgresDialect, compose));
}

function nearestIn(transaction: Queryable): Reader['nearest'] {
  return (plan) => nearest({ database: transaction, inTransaction: (work) => work(transaction) }, plan);
}
