import { createRequire } from 'node:module';
import { pino, type DestinationStream } from 'pino';
import type { ServerConfig } from '../../config/config.js';
import type { Logger } from '../../support/telemetry.js';
import { describeError } from './describe-error.js';

/** Logs go to standard error, which leaves standard output to results. */
export function createLogger(level: ServerConfig['logLevel'] = 'info', readable: boolean): Logger {
  return pino(
    {
      level,
      base: readable ? null : { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: (error) => describeError(error) },
      redact: ['authorization', 'token', 'password', 'secret', 'variables'],
    },
    readable ? readableLines() : process.stderr,
  );
}

function readableLines(): DestinationStream {
  const { prettyFactory } = createRequire(import.meta.url)('pino-pretty') as typeof import('pino-pretty');
  const format = prettyFactory({
    colorize: process.stderr.isTTY === true,
    translateTime: 'SYS:HH:MM:ss',
    singleLine: true,
  });
  return { write: (line) => void process.stderr.write(format(line)) };
}
