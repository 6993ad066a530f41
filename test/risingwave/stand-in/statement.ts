const QUOTED = /'(?:[^']|'')*'|"(?:[^"]|"")*"/g;

/** A pattern's piece for a name, qualified or not. */
export const NAME = String.raw`(?:"(?:[^"]|"")+"|\w+)(?:\.(?:"(?:[^"]|"")+"|\w+))?`;

/** The text with the inside of every string and quoted name blotted out, at the same length. */
export function masked(sql: string) {
  return sql.replace(QUOTED, (quoted) => quoted[0] + '_'.repeat(quoted.length - 2) + quoted[0]);
}

/** `replace`, blind to what is quoted. The replacer gets the real text of the match. */
export function replaceCode(sql: string, pattern: RegExp, replacer: (match: string) => string) {
  let [result, from] = ['', 0];
  for (const { index, 0: match } of masked(sql).matchAll(pattern)) {
    result += sql.slice(from, index) + replacer(sql.slice(index, (from = index + match.length)));
  }
  return result + sql.slice(from);
}

/** Splits at a separator that is outside quotes and parentheses. */
export function split(sql: string, separator: string) {
  const parts = [];
  const code = masked(sql);
  let [depth, from] = [0, 0];
  for (let at = 0; at <= code.length; at++) {
    depth += Number(code[at] === '(') - Number(code[at] === ')');
    if (at < code.length && (code[at] !== separator || depth > 0)) continue;
    parts.push(sql.slice(from, at).trim());
    from = at + 1;
  }
  return parts.filter((part) => part !== '');
}

export const splitStatements = (sql: string) => split(sql, ';');

/** What is inside the first parentheses, and what follows them. */
export function parenthesised(sql: string): [inside: string, rest: string] {
  const code = masked(sql);
  const open = code.indexOf('(');
  let close = open;
  for (let depth = 1; depth > 0 && ++close < code.length;)
    depth += Number(code[close] === '(') - Number(code[close] === ')');
  return [sql.slice(open + 1, close), sql.slice(close + 1)];
}

export function unquote(name: string) {
  return name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase();
}

export const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;

/** `pattern` may say NAME, and spaces in it stand for any white space. */
export function match(sql: string, pattern: string) {
  return new RegExp(`^${pattern.replaceAll('NAME', NAME).replaceAll(' ', String.raw`\s+`)}$`, 'is').exec(sql);
}
