import type { ChangeBatch } from '../../changes.js';
import type { Logger } from '../../../support/telemetry.js';
import type { Epoch, Timeline } from '../epochs.js';
import type { WithSession } from '../sessions.js';

export interface FeedContext {
  /** Its connections are apart from those of requests. */
  readonly withSession: WithSession;
  readonly timeline: Timeline;
  readonly log: Logger;
  readonly onSchemaChange: () => void;
}

export type Listener = (batch: ChangeBatch) => void;

/** Follows one relation. */
export interface Watch {
  readonly ready: Promise<void>;
  /** Resolves once all up to `epoch` is reported, or the watch has stopped. Never rejects. */
  reach(epoch: Epoch): Promise<void>;
  stop(): void;
}
