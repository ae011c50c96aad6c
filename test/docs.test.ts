// Runs the examples in the manual, page by page, each page in a folder of its own.
//
// `soft NAME` saves a file and `diff NAME` edits it. In `sh`, each softinv command must exit with 0 or as its comment
// says; `sh slow` runs only in the long suite. `js` is a program. A `text` block after either lists lines of its output,
// in which `...` stands for anything.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { expect, test } from 'vitest';
import { read, replaced, SLOW, scratch, start } from './support.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page: string) =>
  [...read(page).matchAll(/^```(\w*) ?(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, note, body]) => ({ kind, note, body }));
const literal = (text: string) => text.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&');
const side = (diff: string, sign: string) =>
  diff
    .split('\n')
    .filter((line) => line.startsWith(sign))
    .map((line) => line.slice(1))
    .join('\n');

test.each(PAGES.filter((page) => blocksOf(page).some(({ body }) => /(^|npx )softinv |from 'softinv'/m.test(body))))(
  'the examples in %s work',
  async (page) => {
    const at = scratch();
    mkdirSync(at('node_modules'));
    symlinkSync(resolve('.'), at('node_modules', 'softinv'), 'junction');
    let output: string | undefined;
    for (const { kind, note, body } of blocksOf(page)) {
      if (kind === 'text' && output !== undefined) {
        for (const line of body.trimEnd().split('\n'))
          expect(output).toMatch(
            new RegExp(
              `^${line
                .split(/ ?\.\.\. ?/)
                .map(literal)
                .join('.*')}$`,
              'm',
            ),
          );
      }
      output = undefined;
      if (kind === 'soft' && note) writeFileSync(at(note), body);
      if (kind === 'diff') writeFileSync(at(note), replaced(read(at(note)), side(body, '-'), side(body, '+')));
      if (kind === 'js')
        output = execFileSync(process.execPath, ['--input-type=module', '-e', body], {
          cwd: at(),
          encoding: 'utf8',
          stdio: 'pipe',
        });
      if (kind !== 'sh' || note === 'manual' || (note === 'slow' && !SLOW)) continue;
      for (const [line, args, code = '0'] of body.matchAll(/(?:^|npx )softinv ([^#\n]*)(?:# exit (\d+))?/gm)) {
        const result = await start(args.trim().split(/\s+/), { cwd: at() }).ended;
        expect(result.code, `${line}\n${result.stderr}`).toBe(Number(code));
        // Outside a clone, a bundled model is shown by its full path.
        output = result.stdout.replaceAll(`${resolve('.')}${sep}`, '');
      }
    }
  },
);

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchors = (file: string) =>
    [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [
    ...read(page)
      .replaceAll(/```[\s\S]*?```|`[^`\n]*`/g, 'code')
      .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
  ].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor !== '' && !anchors(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
