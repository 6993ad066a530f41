import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { useApp } from '../api/support.js';

const pages = { queries: 'postgres', mutations: 'postgres', types: 'postgres', 'vector-search': 'embedded' };

function blocksOf(page) {
  const text = readFileSync(new URL(`../../docs/${page}.md`, import.meta.url), 'utf8');
  return [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map((match) => ({
    language: match[1],
    code: match[2],
    line: text.slice(0, match.index).split('\n').length,
  }));
}

// A page's SQL sets its database up. Each GraphQL block is followed by its data, or by its errors.
describe.each(Object.entries(pages))('docs/%s.md', (page, engine) => {
  const blocks = blocksOf(page);
  const setUp = blocks.filter(({ language }) => language === 'sql');
  const app = useApp({ sql: setUp.map(({ code }) => code).join('') }, engine);
  const examples = blocks.flatMap((block, index) =>
    block.language === 'graphql' ? [{ ...block, answer: blocks[index + 1] }] : [],
  );

  test.each(examples)('the example at line $line gives the answer shown', async ({ code, answer }) => {
    const { data, errors } = await app.request(code);
    const shown = errors
      ? { errors: errors.map(({ message, extensions }) => ({ message, extensions })) }
      : data;
    expect(shown).toEqual(JSON.parse(answer.code));
  });
});
