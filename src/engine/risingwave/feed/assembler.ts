import type { StampedChange } from '../../changes.js';
import type { Epoch } from '../epochs.js';
import type { LoggedChange } from './log-cursor.js';

/** Past this, an epoch is reported without its rows, and those who need them read the log. */
const MAX_HELD_ROWS = 20_000;

export interface WholeEpochs {
  readonly through: Epoch;
  readonly changes: readonly StampedChange[] | null;
}

/** Holds the rows of an epoch back until it is known to be whole. */
export class Assembler {
  #epoch: Epoch | null = null;
  #held: StampedChange[] | null = [];

  /** Gives the epochs that `rows` complete. With `isEnd`, the log has no more, and that is all of them. */
  add(rows: readonly LoggedChange[], isEnd: boolean): WholeEpochs | null {
    let through: Epoch | null = null;
    let whole: StampedChange[] | null = [];
    const complete = (): void => {
      if (this.#epoch === null) return;
      through = this.#epoch;
      whole = whole && this.#held && whole.concat(this.#held);
      [this.#epoch, this.#held] = [null, []];
    };
    for (const { row, count, epoch } of rows) {
      if (epoch !== this.#epoch) complete();
      this.#epoch = epoch;
      if (this.#held?.length === MAX_HELD_ROWS) this.#held = null;
      this.#held?.push({ row, count, stamp: String(epoch) });
    }
    if (isEnd) complete();
    return through === null ? null : { through, changes: whole };
  }
}
