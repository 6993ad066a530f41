import type { Queryable } from '../../driver.js';
import type { Connection } from '../connection.js';
import type { Product } from '../opened-driver.js';
import type { TransactionRules } from '../transaction.js';

/** What differs between the products that speak PostgreSQL's protocol. */
export interface Dialect extends TransactionRules {
  readonly name: Product['name'];
  /** Such as `PostgreSQL 17.2`. */
  readonly title: string;
  /** Readies a new connection, with `connection.limitMs` as its statement time limit. */
  setUp(connection: Connection): Promise<void>;
  /** Is the server still at work for a connection that has gone quiet? Asks through `control`. */
  isWorking(connection: Connection, control: Queryable): Promise<boolean>;
}
