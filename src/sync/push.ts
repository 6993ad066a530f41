import type { Settings } from '../config/settings.js';
import type { Engine } from '../engine/engine.js';
import type { SyncReport, SyncStep } from '../engine/sync-target.js';
import { ConfigError } from '../support/errors.js';

export interface PushOptions {
  readonly dryRun?: boolean | undefined;
  readonly allowDrop?: boolean | undefined;
  /** For a running server, which must not undo a later push of another config. */
  readonly repairOnly?: boolean | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
}

/** Makes the database match the config. A dry run lists the steps that lose data instead of refusing them. */
export function push(engine: Engine, settings: Settings, options: PushOptions = {}): Promise<SyncReport> {
  const { dryRun = false, allowDrop = false, repairOnly = false, onProgress = () => {} } = options;
  const approve = dryRun || allowDrop ? () => {} : refuseDataLoss;
  return engine.sync.apply(settings, { dryRun, repairOnly, approve, onProgress });
}

/** What `push` has yet to do. It runs no DDL, so `serve` may call it. */
export function pendingSteps(engine: Engine, settings: Settings): Promise<SyncStep[]> {
  return engine.sync.pending(settings);
}

export function refuseDataLoss(steps: readonly SyncStep[]): void {
  const lines = steps.filter((step) => step.losesData).map((step) => `  ${step.description}\n`);
  if (lines.length === 0) return;
  throw new ConfigError(
    `This push would lose data, so nothing was changed:\n${lines.join('')}` +
      'If that is what you want, run "viewtide push --allow-drop".',
  );
}
