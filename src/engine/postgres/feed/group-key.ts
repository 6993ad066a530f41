// A cast to the table's row type would refuse rows that were logged before a column was added. So
// fields are cut out of the record's text, where a value with a comma, quote or bracket is quoted.
const field = '(?:[^,")]|"[^"]*")*';
const longestRepeat = 255;

function repeated(pattern: string, count: number): string {
  if (count === 0) return '';
  const now = Math.min(count, longestRepeat);
  return `(?:${pattern}){${now}}${repeated(pattern, count - now)}`;
}

/** SQL for the fields of the record `data` at these places, joined by commas. */
export function groupKeySql(data: string, places: readonly number[]): string {
  const runs: { first: number; count: number }[] = [];
  for (const place of places) {
    const last = runs.at(-1);
    if (last && last.first + last.count === place) last.count++;
    else runs.push({ first: place, count: 1 });
  }
  const cuts = runs.map(({ first, count }) => {
    const rest =
      first === 0
        ? `substr(${data}, 2)`
        : `regexp_replace(${data}, '^[(]${repeated(`${field},`, first)}', '')`;
    const cut = `substring(${rest} FROM '^${repeated(`${field},`, count - 1)}${field}')`;
    if (first > 0 || count > 1) return cut;
    // The usual key needs no pattern.
    return `CASE WHEN starts_with(${data}, '("') THEN ${cut} ELSE btrim(split_part(${data}, ',', 1), '()') END`;
  });
  return cuts.join(` || ',' || `) || `''`;
}
