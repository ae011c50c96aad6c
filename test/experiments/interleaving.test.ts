// The verdicts behind the tables' rows: restricted interleaving, and uncollapsed threads.
import { expect, test } from 'vitest';
import { bundledModels, check, load, synthesize } from '../../src/index.js';
import { SLOW } from './support.js';

const ALGORITHMS = ['treiber', 'ms_queue', 'dglm_queue'];
const wrong = bundledModels()
  .map(({ name }) => name)
  .filter((name) => name.startsWith('buggy/') && name.endsWith('.soft'));

test.each(wrong)('%s is violated when restricted', async (name) => {
  const result = await synthesize(load(name, { interleaving: 'restricted' }), { strategy: 'overdefine' });
  expect(result.verdict).toBe('violated');
});

test.each(ALGORITHMS)('%s verifies when restricted', async (name) => {
  const model = load(name, { interleaving: 'restricted', with: `${name}.cand` });
  expect(model.locations.length).toBeLessThan(load(name).locations.length);
  expect((await check(model)).verdict).toBe('verified');
});

const uncollapsed = ALGORITHMS.flatMap((name) =>
  (['restricted', 'full'] as const).map((each) => [name, each] as const),
);

test.each(SLOW ? uncollapsed : uncollapsed.slice(0, 1))(
  '%s verifies uncollapsed with two threads, %s',
  async (name, interleaving) => {
    const result = await check(load(name, { collapse: false, threads: 2, interleaving }), { triage: false });
    expect(result).toMatchObject({ verdict: 'verified', softInvariants: [] });
  },
);
