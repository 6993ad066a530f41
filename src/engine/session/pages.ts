import { sizeOf, type TextRow } from '../../values/text-row.js';

const PAGE_ROWS = 5000;
const PAGE_CHARACTERS = 1024 * 1024;
const FIRST_FETCH_ROWS = 16;
/** A few narrow rows say little about those to come, so fetches grow by steps. */
const GROWTH = 8;

/**
 * Reads a cursor in pages that are never empty. Each fetch is sized by the rows of the one before,
 * and `fetch` gives fewer rows than asked only at the end.
 */
export async function* pagesOf(fetch: (count: number) => Promise<TextRow[]>): AsyncGenerator<TextRow[]> {
  let page: TextRow[] = [];
  let pageCharacters = 0;
  for (let count = FIRST_FETCH_ROWS; ;) {
    const rows = await fetch(count);
    let fetchedCharacters = 1;
    for (const row of rows) {
      if (page.length === PAGE_ROWS || pageCharacters >= PAGE_CHARACTERS) {
        yield page;
        [page, pageCharacters] = [[], 0];
      }
      const characters = sizeOf(row);
      page.push(row);
      pageCharacters += characters;
      fetchedCharacters += characters;
    }
    if (rows.length < count) break;
    count = Math.min(PAGE_ROWS, count * GROWTH, Math.ceil((count * PAGE_CHARACTERS) / fetchedCharacters));
  }
  if (page.length > 0) yield page;
}
