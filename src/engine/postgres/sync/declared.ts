import type { TableConfig } from '../../../config/config.js';
import type { ViewSettings } from '../../../config/settings.js';
import type { Index } from './indexes.js';
import type { StoredRelation, StoredView, TableDefinition } from './inventory.js';
import type { Skipped, Step } from './step.js';

export interface DeclaredTable {
  readonly schema: string;
  readonly name: string;
  readonly config: TableConfig;
  readonly indexes: readonly Index[];
  readonly definition: TableDefinition;
  readonly stored: StoredRelation | undefined;
}

export interface TablePlan {
  readonly steps: readonly Step[];
  readonly skipped: readonly Skipped[];
  /** The tables whose columns or keys the steps change, as SQL. */
  readonly reshaped: readonly string[];
  readonly usesVectors: boolean;
}

export interface DeclaredView extends ViewSettings {
  readonly id: number;
  readonly schema: string;
  readonly name: string;
  readonly table: string;
  readonly digest: string;
  readonly stored: StoredView | undefined;
}

export interface ViewSteps {
  /** These come before the tables' steps, which may take over a name. */
  readonly drops: readonly Step[];
  readonly builds: readonly Step[];
  readonly usesVectors: boolean;
}
