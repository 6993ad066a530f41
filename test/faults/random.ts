export type Random = ReturnType<typeof seeded>;

/** The seed fixes each actor's choices. How the actors interleave is left to the machine. */
export function seeded(seed: number) {
  let state = BigInt(seed);
  function below(bound: number): number {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 33n) % bound;
  }
  return {
    below,
    pick: <T>(items: readonly T[]): T => items[below(items.length)]!,
    fork: () => seeded(below(2 ** 31)),
  };
}
