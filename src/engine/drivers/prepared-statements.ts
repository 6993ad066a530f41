import { randomBytes } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { SqlText } from '../../values/text-row.js';
import type { Step } from './exchange.js';

const maxStatements = 200;
const maxTextLength = 1_000_000;

/** The statements that one connection keeps prepared. A name is reused only after it has worked. */
export class PreparedStatements {
  readonly #prefix = `viewtide_${randomBytes(4).toString('hex')}_`;
  #count = 0;
  #namesToClose: string[] = [];
  readonly #names = new LRUCache<string, string>({
    max: maxStatements,
    maxSize: maxTextLength,
    sizeCalculation: (_name, text) => text.length + 1,
    dispose: (name) => this.#namesToClose.push(name),
  });

  step(text: string, values: readonly SqlText[]): Step {
    if (text.length >= maxTextLength) return unnamedStep(text, values);
    const name = this.#names.get(text);
    return { text, values, name: name ?? this.#prefix + this.#count++, isPrepared: name !== undefined };
  }

  succeeded({ text, name, isPrepared }: Step): void {
    if (name !== '' && !isPrepared) this.#names.set(text, name);
  }

  /** The fault may lie in what was prepared, so the next use starts afresh. */
  failed({ text, name, isPrepared }: Step): void {
    if (isPrepared) this.#names.delete(text);
    else if (name !== '') this.#namesToClose.push(name);
  }

  clear(): void {
    this.#names.clear();
  }

  takeNamesToClose(): string[] {
    return this.#namesToClose.splice(0);
  }
}

export function unnamedStep(text: string, values: readonly SqlText[]): Step {
  return { text, values, name: '', isPrepared: false };
}
