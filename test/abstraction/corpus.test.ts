// TVLA's own examples may not be copied into this project, so they are read from beside it where they exist.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, load } from '../../src/index.js';
import { read } from '../support.js';

const CORPUS = '../shared/corpus';
const present = existsSync(join(CORPUS, 'expected.json'));
/** Its nullary abstraction predicates take the value 1/2, so its counts depend on the order of iteration. */
const ORDER_DEPENDENT = 'ambient/esop';

test.skipIf(!present)(`the corpus at ${CORPUS} has its 50 runs`, () => {
  expect(JSON.parse(read(join(CORPUS, 'expected.json')))).toHaveLength(50);
});

describe.runIf(present)('against TVLA', () => {
  test.each(present ? JSON.parse(read(join(CORPUS, 'expected.json'))) : [{}])('$name', async (run) => {
    const file = (name) => join(CORPUS, run.dir, name);
    const model = load(file(run.tvp), {
      tvs: file(run.tvs),
      props: run.properties ? file(run.properties) : undefined,
      defines: Object.fromEntries(Object.entries(run.defines).map(([name, value]) => [name, String(value)])),
      join: run.join === 'rel' ? 'relational' : 'partial',
    });
    const result = await check(model, { triage: false });
    const alarmed = Object.keys(run.alarms).sort();
    expect([...new Set(result.alarms.map(({ node }) => node))].sort()).toEqual(alarmed);
    expect(result.verdict).toBe(alarmed.length > 0 ? 'unknown' : 'verified');
    const reached = (counts) => Object.entries(counts).filter(([, count]) => count !== 0);
    if (run.name === ORDER_DEPENDENT) expect(result.storedStates).toBeLessThanOrEqual(run.structures);
    else expect(Object.fromEntries(reached(result.statesByNode))).toEqual(Object.fromEntries(reached(run.perLocation)));
  });
});
