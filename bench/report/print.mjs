import { sum } from '../harness/statistics.mjs';
import { describe, isMet } from './figures.mjs';

export function printResult({ figures, failure, seconds }) {
  const indent = ' '.repeat(11);
  for (const { title, viewtide, beside, value, target, verdict, note } of figures.map(describe)) {
    const label = verdict === 'not met' ? 'NOT MET' : verdict;
    console.log(`  ${label.padEnd(9)}${title}${value && `: ${value}`}${target && ` (target: ${target})`}`);
    console.log(indent + [viewtide && `Viewtide: ${viewtide}`, beside, note].filter(Boolean).join('; '));
  }
  if (failure) console.log(`  FAILED   ${failure}`);
  console.log(`${indent}(${seconds} s)`);
}

export function printSummary(results, { quick }) {
  const judged = results.flatMap(({ figures }) => figures).filter(({ target }) => target);
  const failed = results.filter(({ failure }) => failure).length;
  const seconds = sum(results.map((result) => result.seconds));
  console.log(
    `\n${judged.filter(isMet).length} of ${judged.length} targets met; ${failed} of ${results.length} scenarios failed; ${seconds} s`,
  );
  if (quick) console.log('These were quick sizes: the run shows that the scenarios work, and nothing else.');
}
