import { expect, test } from 'vitest';
import { certify, load } from '../../src/index.js';
import { candFile, fileOf } from '../support.js';

test('synthesizes a set where there is none, and gives the same certificate for any number of jobs', async () => {
  const [one, two] = [await certify('inc.soft'), await certify('inc.soft', { jobs: 2 })];
  expect(one).toMatchObject({ verdict: 'verified', certificate: { certified: true } });
  expect({ ...two, timing: {} }).toEqual({ ...one, timing: {} });
  expect(two.certificateFiles()).toEqual(one.certificateFiles());
  expect(Object.keys(one.certificateFiles())).toContain('invariant.txt');
});

test('an insufficient set is unknown', async () => {
  const result = await certify(load('inc.soft', { with: candFile(['if[line4,has[a]]']) }));
  expect([result.verdict, result.certificate]).toEqual(['unknown', undefined]);
});

test('a node may be removed by a second thread before the first has returned', async () => {
  const path = fileOf(
    'm.soft',
    `spec stack; struct Node { val: Data; } shared X: Node; shared Full: Bool; init { X = new Node; }
    op put(v: Data) { atomic { assume !Full; Full = true; X.val = v; linearize(X); } }
    op take(): Data { var v: Data; atomic { assume Full; Full = false; v = X.val; linearize; } return v; }`,
  );
  expect((await certify(load(path, { vocabulary: 2 }))).verdict).toBe('verified');
});
