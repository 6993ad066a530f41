import { conditionsOf } from '../../plan/filter.js';
import type { Cohort } from '../cohort.js';
import type { Services } from '../services.js';
import { DiffStream } from './diff-stream.js';
import { LogStream } from './log-stream.js';
import type { StreamSpec } from './stream-spec.js';
import type { Transcript } from './transcript.js';

export function createChangeStream(services: Services, spec: StreamSpec): Cohort<Transcript> {
  return logSuffices(spec) ? new LogStream(services, spec) : new DiffStream(services, spec);
}

/** True where the relation's own changed rows tell all that the subscriber must hear. */
function logSuffices({ relation, where, readsLinks, snapshot }: StreamSpec): boolean {
  const looksBeyondTheRow = [...conditionsOf(where)].some(({ kind }) => kind === 'exists' || kind === 'now');
  // Without a snapshot the subscriber holds no result that a linked row could outdate.
  return relation.liveness.kind === 'log' && !looksBeyondTheRow && !(readsLinks && snapshot);
}
