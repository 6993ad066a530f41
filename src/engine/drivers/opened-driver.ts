import type { Settings } from '../../config/settings.js';
import type { Driver } from '../driver.js';

export type DriverSettings = Pick<Settings, 'database' | 'dataDir' | 'pool' | 'limits'>;

export interface Product {
  readonly name: 'embedded' | 'postgres' | 'risingwave';
  /** For people: the product and its version, and where it is, with no password. */
  readonly description: string;
}

export interface OpenedDriver extends Driver {
  readonly product: Product;
}
