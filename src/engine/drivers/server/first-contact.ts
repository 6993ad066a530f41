import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Settings } from '../../../config/settings.js';
import { SetupError } from '../../../support/errors.js';
import type { Logger } from '../../../support/telemetry.js';
import type { Connection } from '../connection.js';
import type { Address } from './address.js';
import { dial, isTlsFailure, lacksTls, locate } from './dial.js';

const retryMs = 250;

/** Waits for a database that may still be starting. What waiting cannot mend fails at once. */
export async function firstContact(
  address: Address,
  pool: Settings['pool'],
  log: Logger,
): Promise<Connection> {
  const deadline = performance.now() + pool.startupWaitMs;
  for (let attempt = 1; ; attempt++) {
    try {
      return await dial(address, pool.connectTimeoutMs);
    } catch (error) {
      const { message, mayPass } = explain(error as Error, address);
      if (!mayPass || performance.now() + retryMs > deadline) throw new SetupError(message);
      if (attempt === 1) log.warn({ waitMs: pool.startupWaitMs }, `${message} Waiting for it.`);
      await sleep(retryMs);
    }
  }
}

const networkReasons: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing is listening there',
  ENOENT: 'nothing is listening there',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
};

function explain(
  error: Error & { code?: string | undefined },
  address: Address,
): { message: string; mayPass?: true } {
  const { place, user, database } = locate(address);
  const subject = `The database at ${place}`;
  const { code = '' } = error;
  if (code === '28P01' || /password authentication failed|SASL authentication failed/.test(error.message)) {
    return {
      message: `${subject} refused the password of user "${user}". Check both in the database address.`,
    };
  }
  if (/password must be a (non-empty )?string/.test(error.message)) {
    return {
      message: `${subject} needs a password for user "${user}". Put it in the address or in PGPASSWORD.`,
    };
  }
  if (code === '3D000') {
    return { message: `There is no database "${database}" at ${place}. Create it, or correct the address.` };
  }
  if (code.startsWith('57P') || code === '53300') {
    return {
      message: `${subject} is not taking connections: ${error.message}. Try again shortly.`,
      mayPass: true,
    };
  }
  if (error instanceof pg.DatabaseError) {
    return {
      message: `${subject} refused the connection: ${error.message}. Check the user's rights and sslmode.`,
    };
  }
  if (lacksTls(error)) {
    return { message: `${subject} does not offer TLS. Turn it on there, or use sslmode=prefer.` };
  }
  if (isTlsFailure(error)) {
    return {
      message: `${subject} failed the TLS check: ${error.message.trim()}. Set sslrootcert to the authority that signed its certificate, and use a host name that the certificate lists.`,
    };
  }
  const reason =
    networkReasons[code] ??
    (error.message === 'timeout expired' ? 'it did not answer' : error.message || code);
  return {
    message: `Cannot reach the database at ${place}: ${reason}. Check that it is running, and the host and port.`,
    mayPass: true,
  };
}
