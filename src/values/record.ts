import type { SqlText } from './text-row.js';

/** The fields of a row's text form, such as `(1,,"a b")`. `()` is one null field. */
export function parseRecord(text: string): SqlText[] {
  const fields: SqlText[] = [];
  const end = text.length - 1;
  for (let start = 1; start <= end;) {
    let stop: number;
    if (text[start] === '"') {
      stop = closingQuote(text, start) + 1;
      fields.push(text.slice(start + 1, stop - 1).replace(/["\\](.)/gs, '$1'));
    } else {
      stop = text.indexOf(',', start);
      if (stop === -1) stop = end;
      fields.push(stop === start ? null : text.slice(start, stop));
    }
    start = stop + 1;
  }
  return fields;
}

function closingQuote(text: string, opening: number): number {
  let index = opening + 1;
  while (index < text.length) {
    const char = text[index];
    if (char === '"' && text[index + 1] !== '"') break;
    index += char === '"' || char === '\\' ? 2 : 1;
  }
  return index;
}

export function formatRecord(fields: readonly SqlText[]): string {
  return `(${fields.map((field) => (field === null ? '' : quoteMember(field))).join(',')})`;
}

/** Arrays and rows read the same quoting. */
export function quoteMember(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}
