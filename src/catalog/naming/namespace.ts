const validName = /^(?!__)[_A-Za-z]\w*$/;

export function isValidName(name: string): boolean {
  return validName.test(name);
}

/** A valid GraphQL name that depends on nothing but `text`. */
export function toValidName(text: string): string {
  if (isValidName(text)) return text;
  const name = text
    .normalize('NFD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .normalize('NFC')
    .replace(/[^\w\P{ASCII}]/gu, '_')
    .replace(/\P{ASCII}+/gu, (run) =>
      [...run].map((letter) => `u${letter.codePointAt(0)!.toString(16)}`).join('_'),
    );
  return name === '' ? '_empty' : name.replace(/^(?:_+|(?=\d))/, '_');
}

/** Hands out each name once. Whoever asks first keeps the plain name. */
export interface Namespace {
  isFree(name: string): boolean;
  /** The valid form of `wanted`, with `_` after a reserved word and `_2`, `_3`… after a taken name. */
  claim(wanted: string): string;
}

export function createNamespace(reserved: readonly string[] = []): Namespace {
  const taken = new Set(reserved);
  return {
    isFree: (name) => !taken.has(name),
    claim(wanted) {
      const base = toValidName(wanted);
      let name = reserved.includes(base) ? `${base}_` : base;
      for (let count = 2; taken.has(name); count++) name = toValidName(`${base}_${count}`);
      taken.add(name);
      return name;
    },
  };
}

/** One name for each item, in the items' order. Lower ranks choose first, and valid names before the rest. */
export function claimAll<T>(
  namespace: Namespace,
  items: readonly T[],
  wanted: (item: T) => string,
  rank: (item: T) => number = () => 0,
): string[] {
  const names = items.map(wanted);
  const turns = items.map((item, index) => ({
    index,
    turn: rank(item) * 2 + (isValidName(names[index]!) ? 0 : 1),
  }));
  turns.sort((a, b) => a.turn - b.turn);
  // A numbered name must not take the plain name of an item that comes later.
  const losers = turns.filter(({ index }) => {
    if (!namespace.isFree(toValidName(names[index]!))) return true;
    names[index] = namespace.claim(names[index]!);
    return false;
  });
  for (const { index } of losers) names[index] = namespace.claim(names[index]!);
  return names;
}

/** Words that GraphQL does not allow as enum values. */
export const literalWords = ['true', 'false', 'null'];

export function withSchema({ schema, name }: { readonly schema: string; readonly name: string }): string {
  return schema === 'public' ? name : `${schema}_${name}`;
}

/** How config and messages spell a relation or type. */
export function labelOf({ schema, name }: { readonly schema: string; readonly name: string }): string {
  return schema === 'public' ? name : `${schema}.${name}`;
}
