import { readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { sum } from '../harness/statistics.mjs';

const linesShown = 15;

/** Names a CPU profile, and the functions in which it spent most of its busy time. */
export function printProfile(path) {
  const hits = new Map();
  for (const { callFrame, hitCount = 0 } of JSON.parse(readFileSync(path, 'utf8')).nodes) {
    const { functionName, url, lineNumber } = callFrame;
    if (functionName === '(idle)') continue;
    const name = `${functionName || '(anonymous)'} ${url && `${basename(url)}:${lineNumber + 1}`}`;
    hits.set(name, (hits.get(name) ?? 0) + hitCount);
  }
  const total = sum([...hits.values()]);
  console.log(`  ${relative(process.cwd(), path)}`);
  for (const [name, count] of [...hits].toSorted((a, b) => b[1] - a[1]).slice(0, linesShown))
    console.log(`  ${((100 * count) / total).toFixed(1).padStart(6)}%  ${name}`);
}
