import type { Settings } from '../config/settings.js';
import { connectEngine } from '../engine/connect.js';
import type { Engine } from '../engine/engine.js';
import { silentTelemetry } from '../support/telemetry.js';
import { borrowDatabase } from './agents/knock.js';
import { printNotice } from './output.js';

const warn = (_: unknown, message: string): void => printNotice(message);
const telemetry = { ...silentTelemetry, log: { ...silentTelemetry.log, warn, error: warn } };

/** For a command that does one thing and ends. The engine's background work is not started. */
export async function withEngine<T>(settings: Settings, work: (engine: Engine) => Promise<T>): Promise<T> {
  const giveBack = await borrowDatabase(settings);
  let engine: Engine | undefined;
  try {
    engine = await connectEngine(settings, telemetry);
    return await work(engine);
  } finally {
    await engine?.close();
    giveBack();
  }
}
