import { describe, expect, test } from 'vitest';
import { check, load, synthesize } from '../../src/index.js';
import { editedTvla, fileOf, read, replaced, scratch } from '../support.js';

const defines = (...names: string[]) => ({ defines: Object.fromEntries(names.map((name) => [name, ''])) });

describe("TVLA's results in models/tvla/README.md", () => {
  test.each([
    ['inc', ['UNCOLLAPSED'], 0, 255, 4606],
    ['inc', ['SOFT'], 2, 1, 14],
    ['stack', ['SOFT'], 36, 8, 260],
    ['queue', ['SOFT'], 69, 28, 1370],
    ['queue', ['SOFT', 'DGLM'], 62, 34, 1620],
  ])('%s %s', async (name, macros, size, states, storedStates) => {
    const result = await check(load(`models/tvla/${name}.tvp`, defines(...macros)));
    expect(result).toMatchObject({ verdict: 'verified', states, alarms: [] });
    expect(result.storedStates).toBeLessThanOrEqual(storedStates);
    expect(result.softInvariants).toHaveLength(size);
  });

  test('inc without soft invariants has spurious alarms, and says what was lost', async () => {
    const result = await check('models/tvla/inc.tvp');
    expect(result).toMatchObject({ verdict: 'unknown', states: 3, storedStates: 42 });
    expect(result.alarms.map(({ node }) => node)).toEqual(['s4', 's5']);
    expect(result.reason).toContain('inc.tvp:51:3');
    expect(result.lost).toContain('at line4, a is not null');
  });

  test('an alarm that is real comes with its execution', async () => {
    const result = await check(
      load('models/tvla/inc.tvp', { tvs: 'models/tvla/inc_open.tvs', ...defines('UNCOLLAPSED') }),
    );
    expect(result.verdict).toBe('violated');
    expect(result.trace?.failure).toBe('x becomes null');
    expect(result.trace?.steps).toHaveLength(9);
  });
});

describe('where TVLA would mislead', () => {
  const soft = defines('SOFT');

  test('a breach after an update names the action and the rule', async () => {
    const path = editedTvla('inc.tvp', (text) => replaced(text, '%%', '%r at[line6](v) ==> !has[b](v)\n%%'));
    const result = await check(load(path, soft));
    expect(result.verdict).toBe('unknown');
    expect(result.reason).toMatch(/CasOk\(line5, line6\) breaks the rule/);
  });

  test('an initial structure that breaks a rule is not verified, even beside a good one', async () => {
    const tvs = read('models/tvla/inc.tvs');
    const path = fileOf('two.tvs', tvs + replaced(tvs, 'x = {head}', 'x = {head, rest}'));
    const result = await check(load('models/tvla/inc.tvp', { ...soft, tvs: path }));
    expect(result.verdict).toBe('unknown');
    expect(result.reason).toMatch(/initial structure 2 .* breaks .*x is unique/);
  });

  test('a soft invariant that the .tvs omits is 0, which breaks its definition', async () => {
    const tvs = fileOf('short.tvs', replaced(read('models/tvla/inc.tvs'), 'if[line4,has[a]] = {threads}', ''));
    expect((await check(load('models/tvla/inc.tvp', { ...soft, tvs }))).reason).toMatch(
      /initial structure 1 .*if\[line4,has\[a\]\]/,
    );
  });

  test.each([check, synthesize])('threads that are at no location verify nothing (%#)', async (command) => {
    const tvs = fileOf('nowhere.tvs', replaced(read('models/tvla/inc.tvs'), 'at[idle] = {threads}', ''));
    expect(await command(load('models/tvla/inc.tvp', { tvs }))).toMatchObject({
      verdict: 'unknown',
      reason: expect.stringContaining('no thread can take a step'),
    });
  });

  test('an init that cannot finish verifies nothing', async () => {
    const result = await check(fileOf('stuck.soft', 'shared b: Bool; init { assume b; } op f() { assert false; }'));
    expect(result).toMatchObject({ verdict: 'unknown', reason: expect.stringContaining('no thread can take a step') });
  });

  test('a 1/2 that stands for an omitted formula gives no bug', async () => {
    const at = scratch({
      'm.tvp': `%p p(v) %i q(v) = p(v) nonabs %% %action Forget() { { q(v) = 1/2 } }
        %action Test() { %message 1/2 -> "maybe" %message (E(v) q(v) & !p(v)) -> "never" } %% a Forget() b b Test() c`,
      'm.tvs': '%n = {u} %p = {}',
    });
    expect((await check(at('m.tvp'))).verdict).toBe('unknown');
  });
});

test('a universe of more than 64 objects', async () => {
  const names = Array.from({ length: 70 }, (_, index) => `c${index}`);
  const at = scratch({
    'm.tvp': `%s C {${names}} foreach (c in C) { %p c(v) unique } %p x(v) unique %p n(u, v) function %%
      %action Next() { %p E(u, v) x(u) & n(u, v) { x(v) = E(u) x(u) & n(u, v) } }
      %action Test() { %message (!E(u, v) x(u) & n*(u, v) & c69(v)) -> "cut off" %message (E(v) x(v) & c69(v)) -> "end" } %%
      a Next() a a Test() b`,
    'm.tvs': `%n = {${names}} %p = { x = {c0} ${names.map((name) => `${name} = {${name}}`).join(' ')} n = {${names.slice(1).map((name, index) => `c${index}->${name}`)}} }`,
  });
  expect(await check(at('m.tvp'), { triage: false })).toMatchObject({ states: 70, alarms: [{ message: 'end' }] });
});

test('a chain of equivalences that would take for ever to compile is refused where it stands', () => {
  const chain = (length: number) =>
    scratch({
      'm.tvp': `%p a() %p b()\n%i c() = ${'a() <-> '.repeat(length)}b() %% %action S() {} %% x S() y`,
      'm.tvs': '%n = {} %p = {}',
    })('m.tvp');
  expect(() => load(chain(40))).toThrow(
    expect.objectContaining({
      message: expect.stringContaining('more than 5000 parts'),
      span: expect.objectContaining({ line: 2 }),
    }),
  );
  expect(load(chain(8)).kind).toBe('tvla');
});

test('an update reads 0 for an instrumentation predicate of a new object, which is right again afterwards', async () => {
  const at = scratch({
    'm.tvp': `%p p(v) %p seen(v) %i blank(v) = !p(v) %% %action New() { %new { seen(v) = blank(v) } }
      %action Test() { %message (E(v) !seen(v)) -> "read as 0" %message (E(v) !blank(v)) -> "stale" } %% a New() b b Test() c`,
    'm.tvs': '%n = {} %p = {}',
  });
  expect(await check(at('m.tvp'))).toMatchObject({ verdict: 'violated', alarms: [{ message: 'read as 0' }] });
});

test('a timeout stops even a single action whose focus has billions of cases', async () => {
  const objects = Array.from({ length: 30 }, (_, index) => `u${index}`);
  const at = scratch({
    'm.tvp': `foreach (u in {${objects}}) { %p is[u](v) } %p p(v) nonabs %% %action Split() { %f { p(v) } } %% a Split() b`,
    'm.tvs': `%n = {${objects}} %p = { ${objects.map((name) => `is[${name}] = {${name}}`).join(' ')} p = {${objects.map((name) => `${name}:1/2`)}} }`,
  });
  expect(await check(at('m.tvp'), { timeout: 0.2 })).toMatchObject({
    verdict: 'unknown',
    reason: 'timed out after 0.2 s',
  });
});
