import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PAGES = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join('docs', name));

/** A page without its code blocks, in which `#` starts no heading. */
const proseOf = (page: string) => readFileSync(join(ROOT, page), 'utf8').replace(/^ *```[^]*?^ *```/gm, '');

/** The anchors that GitHub gives a page's headings. It numbers those that repeat. */
function anchorsOf(page: string) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading!
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function relativeLinksIn(text: string) {
  return [...text.replace(/`[^`]*`/g, '').matchAll(/\]\(([^)\s]+)/g)]
    .map(([, link]) => link!)
    .filter((link) => !URL.canParse(link));
}

function isBroken(page: string, link: string) {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(ROOT, target))) return true;
  return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
}

test.each(['README.md', ...PAGES])('the links in %s lead to files and headings that exist', (page) => {
  expect(relativeLinksIn(proseOf(page)).filter((link) => isBroken(page, link))).toEqual([]);
});

test("the README's tables list every page", () => {
  const firstCells = proseOf('README.md').match(/^\|[^|]*/gm) ?? [];
  const listed = firstCells.flatMap(relativeLinksIn);
  expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
});
