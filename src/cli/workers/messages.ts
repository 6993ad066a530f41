import type { Readings } from '../../server/observability/metrics.js';
import type { Announcement } from '../running-server.js';

export type FromWorker =
  | { readonly kind: 'listening'; readonly announcement: Announcement }
  | { readonly kind: 'failed'; readonly message: string; readonly isConfig: boolean }
  /** A scrape has reached this worker. */
  | { readonly kind: 'render' }
  | { readonly kind: 'readings'; readonly readings: Readings };

export type FromPrimary =
  | { readonly kind: 'stop' }
  | { readonly kind: 'read' }
  | { readonly kind: 'rendered'; readonly text: string };
