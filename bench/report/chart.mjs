import { describe, isMet, margin } from './figures.mjs';

const rowHeight = 22;
const top = 64;
const width = 1060;
const targetX = 630;
/** Pixels for each doubling, and the most doublings that a bar shows on either side. */
const step = 50;
const [leftmost, rightmost] = [-3, 4];

const escape = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const label = (x, y, anchor, text) =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${escape(text)}</text>`;

function bar(figure, index) {
  const { title, value, target } = describe(figure);
  const y = top + index * rowHeight;
  const doublings = Math.min(Math.max(Math.log2(margin(figure)) || 0, leftmost), rightmost);
  const length = Math.max(Math.round(Math.abs(doublings) * step), 2);
  const [x, colour] = isMet(figure) ? [targetX, '#1f7a8c'] : [targetX - length, '#c8452d'];
  return [
    label(targetX + leftmost * step - 10, y + 15, 'end', title),
    `<rect x="${x}" y="${y + 4}" width="${length}" height="14" fill="${colour}"/>`,
    label(targetX + rightmost * step + 10, y + 15, 'start', `${value} (${target})`),
  ];
}

/** A bar for each figure, from its target: to the right where it is met, on a logarithmic scale. */
export function drawChart(figures) {
  const bottom = top + figures.length * rowHeight;
  const grid = [];
  for (let doublings = leftmost; doublings <= rightmost; doublings++) {
    const x = targetX + doublings * step;
    grid.push(
      `<path d="M${x} ${top}V${bottom}" stroke="${doublings === 0 ? '#222' : '#ddd'}"/>`,
      label(x, top - 8, 'middle', doublings === 0 ? 'target' : `${2 ** Math.abs(doublings)}×`),
    );
  }
  return `${[
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${bottom + 16}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`,
    '<title>How far each figure is from its target</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(targetX - 12, 28, 'end', '← short of the target'),
    label(targetX + 12, 28, 'start', 'better than the target →'),
    ...grid,
    ...figures.flatMap(bar),
    '</svg>',
  ].join('\n')}\n`;
}
