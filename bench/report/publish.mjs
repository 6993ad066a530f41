import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../harness/root.mjs';
import { drawChart } from './chart.mjs';
import { describe } from './figures.mjs';
import { sizingRows } from './sizing.mjs';

const cell = (text) => text.replace(/[|<\\]/g, '\\$&');

const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');

function resultRows([name, { figures, failure }]) {
  const rows = figures
    .map(describe)
    .map(({ title, note, viewtide, beside, value, target, verdict }) => [
      `\`${name}\``,
      note ? `${title} (${note})` : title,
      viewtide,
      beside,
      value,
      target,
      verdict === 'not met' ? '**not met**' : verdict,
    ]);
  return failure ? [...rows, [`\`${name}\``, failure, '', '', '', '', '**failed**']] : rows;
}

function hardwareRows(entries) {
  const names = new Map();
  for (const [name, { machine }] of entries)
    names.set(machine, [...(names.get(machine) ?? []), `\`${name}\``]);
  return [...names].map(([machine, list]) => [machine, list.join(', ')]);
}

function replaceSection(page, name, text) {
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  if (!page.includes(open) || !page.includes(close))
    throw new Error(`docs/performance.md must hold ${open} and ${close}. Put them back.`);
  return `${page.slice(0, page.indexOf(open))}${open}\n\n${text}\n\n${page.slice(page.indexOf(close))}`;
}

async function writeFormatted(path, text) {
  const prettier = await import('prettier');
  writeFileSync(
    path,
    await prettier.format(text, { ...(await prettier.resolveConfig(path)), filepath: path }),
  );
}

/** Keeps one scenario's result beside the others', and rewrites the page and the chart from them all. */
export async function publish(name, result, order, folder = root) {
  const store = join(folder, 'bench/results.json');
  const results = { ...(existsSync(store) && JSON.parse(readFileSync(store, 'utf8'))), [name]: result };
  const entries = order.filter((key) => results[key]).map((key) => [key, results[key]]);
  await writeFormatted(store, JSON.stringify(Object.fromEntries(entries), null, 2));

  const judged = entries.flatMap(([, { figures }]) => figures).filter(({ target }) => target);
  writeFileSync(join(folder, 'docs/performance.svg'), drawChart(judged));

  const header = ['Scenario', 'Measured', 'Viewtide', 'Beside', 'Figure', 'Target', 'Verdict'];
  const sizing = sizingRows(Object.assign({}, ...entries.map(([, { facts }]) => facts)));
  const sections = {
    results: `![How far each figure is from its target](performance.svg)\n\n${table(header, entries.flatMap(resultRows))}`,
    hardware: table(['Machine and database', 'Scenarios'], hardwareRows(entries)),
    sizing: table(['A million subscribers need', 'From the measured', 'Estimate'], sizing),
  };
  const path = join(folder, 'docs/performance.md');
  let page = readFileSync(path, 'utf8');
  for (const [section, text] of Object.entries(sections)) page = replaceSection(page, section, text);
  await writeFormatted(path, page);
}
