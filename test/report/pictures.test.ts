import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { check, load, synthesize } from '../../src/index.js';
import type { Diagram, Mark } from '../../src/model/trace.js';
import { toDot } from '../../src/report/pictures/dot.js';
import { layOut } from '../../src/report/pictures/layout.js';
import { withRanges } from '../../src/report/pictures/notation.js';
import { read, scratch, softinv } from '../support.js';
import { ODD_TEXTS } from './pictures-odd.js';

const NOTATION = { locations: new Map<string, string>(), variables: new Set<string>(), ghosts: new Set<string>() };
const mark = (name: string, maybe = false): Mark => ({ name, maybe, minor: false });
const node = (name: string, ...marks: Mark[]) => ({ name, shape: 'node', summary: false, marks }) as const;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"' };
const textsOf = (svg: string) =>
  [...svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g)].map(([, text]) =>
    text.replaceAll(/&(?:#(\d+)|(\w+));/g, (_, code, name) => (code ? String.fromCodePoint(code) : ENTITIES[name])),
  );

describe('notation', () => {
  test("Inc's one state is the paper's figure", async () => {
    const files = await (await check(load('inc.tvp', { defines: { SOFT: '' } }))).dotFiles();
    expect(Object.keys(files)).toEqual(['state-1.dot', 'index.txt']);
    const dot = files['state-1.dot'];
    const [thread, x, rest] = [
      /(o\d) \[shape=hexagon .*peripheries=2 label=<at\[idle,<br\/>line3–6\]: ½>/,
      /(o\d) \[shape=box label=<<font[^>]*><b>x<\/b><\/font><br\/>has\[next\]>/,
      /(o\d) \[shape=box peripheries=2 label=<has\[next\]>/,
    ].map((pattern) => pattern.exec(dot)?.[1]);
    const arrows = [...dot.matchAll(/(o\d -> o\d) \[label=<(.*?)> style=dotted/g)].map(
      ([, ends, by]) => `${ends} ${by}`,
    );
    expect(arrows.sort()).toEqual(
      [
        `${thread} -> ${x} a, b`,
        `${thread} -> ${rest} a, b`,
        `${x} -> ${x} next`,
        `${x} -> ${rest} next`,
        `${rest} -> ${x} next`,
        `${rest} -> ${rest} next`,
      ].sort(),
    );
  });

  test('ghost fields and noise are drawn only on request', async () => {
    const result = await check(load('treiber.soft', { with: 'treiber.cand' }));
    const [plain, full] = [await result.dotFiles(), await result.dotFiles({ ghosts: true })];
    expect(Object.keys(plain)).toHaveLength(result.states + 1);
    for (const hidden of ['snext', 'sval', 'is_thread', 'has[ss]: ½', 'shape=circle']) {
      expect(Object.values(plain).join()).not.toContain(hidden);
      expect(Object.values(full).join()).toContain(hidden);
    }
  });

  test('an object that may be absent says so, and a derived arrow is noise', async () => {
    const path = scratch({
      'm.tvp': '%p n(a, b)\n%i back(a, b) = n(b, a)\n%%\n%action Skip() {}\n%%\nL1 Skip() L2\n',
      'm.tvs': '%n = {u}\n%p = { ac = {u:1/2} n = {u->u} back = {u->u} }\n',
    });
    const result = await check(path('m.tvp'));
    const [plain, full] = [await result.dotFiles(), await result.dotFiles({ ghosts: true })];
    expect(plain['state-1.dot']).toContain('ac: ½');
    expect([plain, full].map((files) => files['state-1.dot'].includes('back'))).toEqual([false, true]);
  });

  test('edges merge only with those of the same truth value', () => {
    const edges = [mark('f'), mark('g', true), mark('h')].map((each) => ({ ...each, from: 0, to: 1 }));
    const dot = toDot({ objects: [node('a'), node('b')], edges, marks: [] }, NOTATION, { ghosts: false });
    expect(dot.match(/o0 -> o1 \[label=<.*>( style=dotted)?/g)).toEqual([
      'o0 -> o1 [label=<f, h>',
      'o0 -> o1 [label=<g> style=dotted',
    ]);
  });

  test('a range never covers a location that is absent', () => {
    expect(withRanges(['idle', 'a1', 'a2', 'a3', 'a5', 'b6', 'b7', 'b7x', '9', '10'])).toEqual([
      'idle',
      'a1–3',
      'a5',
      'b6–7',
      'b7x',
      '9–10',
    ]);
  });

  test('a picture with too many arrows keeps the definite ones, and says so', () => {
    const edges = [0, 1, 2].map((to) => ({ ...mark(`e${to}`, to < 2), from: 0, to }));
    const diagram = { objects: ['a', 'b', 'c'].map((name) => node(name)), edges, marks: [] };
    const dot = toDot(diagram, NOTATION, { ghosts: false, mostArrows: 1 });
    expect(dot.match(/<e\d>/g)).toEqual(['<e2>']);
    expect(dot).toContain('2 more arrows not drawn');
  });
});

describe('odd names', () => {
  const drawn = async (name: string) => {
    const diagram: Diagram = {
      objects: [node(name, mark(name))],
      edges: [{ ...mark(name), from: 0, to: 0 }],
      marks: [mark(name)],
    };
    const [svg] = await layOut([toDot(diagram, NOTATION, { ghosts: true })]);
    return svg;
  };

  test.each(ODD_TEXTS)('%s comes out of Graphviz as the same text', async (name) => {
    const svg = await drawn(name);
    expect(textsOf(svg)).toEqual([name, name, name, name]);
    expect(new Set(svg.match(/(?<=<)[^\s/>]+/g))).toEqual(new Set(['svg', 'title', 'g', 'polygon', 'text', 'path']));
  });

  test.each([' ', '\u0000', 'a\u001b\nb', '\ud800\uffff', 'x'.repeat(100_000)])('unprintable name %#', async (name) => {
    const svg = await drawn(name);
    expect(svg).not.toMatch(/[^\n\P{Cc}]|\p{Cs}|\uffff/u);
    expect(svg.length).toBeLessThan(3000);
  });
});

describe('files', () => {
  test('a bug has the heap at the start and after each step', async () => {
    const result = await synthesize('models/buggy/treiber_blind_push.soft');
    const steps = result.trace?.steps ?? [];
    const files = await result.svgFiles();
    expect(Object.keys(files)).toHaveLength(steps.length + 2);
    const published = steps.findIndex(({ changes }) => changes.some((change) => change.startsWith('Top ='))) + 1;
    const textsAt = (step: number) => textsOf(files[`step-${String(step).padStart(2, '0')}.svg`]);
    expect(textsAt(published - 1)).not.toContain('Top');
    expect(textsAt(published)).toEqual(expect.arrayContaining(['Top', 'T1', 'val', 'd1']));
  });

  test('the index says what is left out', async () => {
    const files = await (await check(load('inc.tvp', { defines: { UNCOLLAPSED: '' } }))).svgFiles();
    expect(Object.keys(files)).toHaveLength(201);
    expect(files['index.txt']).toContain('the first 200 of 255 states');
  });

  test('the command writes all three', async () => {
    const path = scratch();
    const outputs = ['--html', path('r.html'), '--dot', path('dot'), '--svg', path('svg'), '--ghosts'];
    expect((await softinv('check', 'inc.tvp', '-D', 'SOFT', ...outputs)).code).toBe(0);
    expect(readdirSync(path('dot')).sort()).toEqual(['index.txt', 'state-1.dot']);
    expect(textsOf(read(path('svg', 'state-1.svg')))).toContain('is_thread');
    expect(read(path('r.html'))).toContain('id="ghosts" checked');
  });

  test('--ghosts alone is refused', async () => {
    const { code, stderr } = await softinv('check', 'inc.tvp', '--ghosts');
    expect([code, stderr]).toEqual([2, expect.stringContaining('--ghosts applies only with')]);
  });
});
