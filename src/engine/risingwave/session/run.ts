import type { SqlType } from '../../../catalog/sql-type.js';
import { Draft, type Compose } from '../../../sql/draft.js';
import type { SqlText } from '../../../values/text-row.js';
import type { Queryable, QueryOptions } from '../../driver.js';
import type { Run } from '../../session/run.js';
import { risingwaveDialect } from './dialect.js';
import { toParameter } from './parameters.js';

class RisingWaveDraft extends Draft {
  constructor(private readonly taken: string | undefined) {
    super(risingwaveDialect);
  }

  override alias(): string {
    const alias = super.alias();
    return alias === this.taken ? super.alias() : alias;
  }

  override parameter(value: SqlText, type: SqlType): string {
    return super.parameter(toParameter(value, type), type);
  }
}

/** No alias will be `taken`: a write cannot give its table another name. */
export function statementOf(compose: Compose, taken?: string): [text: string, values: readonly SqlText[]] {
  const draft = new RisingWaveDraft(taken);
  return [compose(draft), draft.values];
}

export function runOn(database: Queryable, options?: QueryOptions): Run {
  return async (compose) => (await database.query(...statementOf(compose), options)).rows;
}
