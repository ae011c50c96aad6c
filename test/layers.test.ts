import { readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';
import { read } from './support.js';

const LAYERS = [
  ['cli'],
  ['index.js', 'index.ts'],
  ['api'],
  ['report'],
  ['synthesis'],
  ['smt'],
  ['concrete'],
  ['abstraction'],
  ['soft', 'tvla'],
  ['model'],
];
const files = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter(
  (name) => name.endsWith('.ts') && !name.includes('.generated.'),
);
const folderOf = (path: string) => path.split(sep)[0];
const depth = (path: string) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));

test('imports point down the layers only', () => {
  const imports = files.flatMap((file) =>
    [...read(join('src', file)).matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, target]) => ({
      file,
      target: relative('src', join('src', dirname(file), target)),
    })),
  );
  expect(imports.length).toBeGreaterThan(300);
  expect(files.filter((file) => depth(file) < 0)).toEqual([]);
  expect(
    imports.filter(({ file, target }) => folderOf(file) !== folderOf(target) && depth(target) <= depth(file)),
  ).toEqual([]);
});

test('nothing below the command line prints or exits', () => {
  const library = files.filter((file) => folderOf(file) !== 'cli' && !file.endsWith('-worker.ts'));
  expect(library.filter((file) => /console\.|process\.(exit|stdout|stderr)/.test(read(join('src', file))))).toEqual([]);
});
