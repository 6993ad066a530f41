type LogMethod = (fields: Readonly<Record<string, unknown>>, message: string) => void;

/** The part of pino that Viewtide calls. An error goes in `err`; a token or row value never goes in. */
export interface Logger {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
}

/** Where every layer reports, without knowing of pino or Prometheus. */
export interface Telemetry {
  readonly log: Logger;
  statementDone(durationMs: number): void;
  requestDone(operation: 'query' | 'mutation', durationMs: number): void;
  errorSent(code: string): void;
}

const ignore = (): void => {};

export const silentTelemetry: Telemetry = {
  log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  statementDone: ignore,
  requestDone: ignore,
  errorSent: ignore,
};
