// A figure is plain data. Its `value` is what the target judges, and its `kind` says how that was derived.

/** Viewtide's measurement divided by the baseline's. */
export const ratio = (title, { viewtide, beside, ...rest }) => ({
  kind: 'ratio',
  title,
  viewtide,
  beside,
  value: viewtide === beside[1] ? 1 : viewtide / beside[1],
  ...rest,
});

/** How many times less Viewtide takes than the baseline. */
export const saving = (title, { viewtide, beside, ...rest }) => ({
  kind: 'saving',
  title,
  viewtide,
  beside,
  value: beside[1] / viewtide,
  ...rest,
});

/** The measurement itself. */
export const amount = (title, measured) => ({ kind: 'amount', title, value: measured.viewtide, ...measured });

export const notRun = (title, reason) => ({ kind: 'not run', title, note: reason });

export const megabytes = (bytes) => bytes / 2 ** 20;

export const number = (value) =>
  value.toLocaleString(
    'en-US',
    value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );

export function isMet({ value, target: { atLeast, atMost, under } }) {
  // Noise can make a difference of memory negative, which proves nothing.
  if (!Number.isFinite(value) || value < 0) return false;
  if (atLeast !== undefined) return value >= atLeast;
  return under === undefined ? value <= atMost : value < under;
}

/** 1 at the target, and more on its good side. */
export const margin = ({ value, target: { atLeast, atMost, under } }) =>
  atLeast === undefined ? (atMost ?? under) / value : value / atLeast;

const bounds = { atLeast: 'at least', atMost: 'at most', under: 'under' };

/** The figure in words, for the terminal, the table and the chart. */
export function describe(figure) {
  const { kind, title, unit, viewtide, beside, value, target, note = '' } = figure;
  const blank = { title, note, viewtide: '', beside: '', value: '', target: '', verdict: '' };
  if (kind === 'not run') return { ...blank, verdict: 'not run' };
  const measured = (quantity) => (unit ? `${number(quantity)} ${unit}` : number(quantity));
  const judged = (quantity) =>
    kind === 'amount' ? measured(quantity) : `${number(quantity)}×${kind === 'saving' ? ' lower' : ''}`;
  const [bound, limit] = Object.entries(target ?? {})[0] ?? [];
  return {
    ...blank,
    viewtide: measured(viewtide),
    value: Number.isFinite(value) ? judged(value) : 'none',
    ...(beside && { beside: `${beside[0]}: ${measured(beside[1])}` }),
    ...(target && {
      target: `${bounds[bound]} ${judged(limit)}`,
      verdict: isMet(figure) ? 'met' : 'not met',
    }),
  };
}
