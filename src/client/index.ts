export type { Changes } from './batches.js';
export type { LiveClient } from './clients.js';
export type { ChangesDocument, RowOf } from './documents.js';
export type { LiveError } from './failures.js';
export { followChanges, type CursorStore, type FollowOptions } from './follow-changes.js';
export { liveList, type LiveList, type LiveListOptions } from './live-list.js';
export type { Connection, LiveListState } from './shared-lists.js';
