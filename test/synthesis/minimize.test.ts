import { describe, expect, test } from 'vitest';
import { check, load, minimize, synthesize } from '../../src/index.js';
import { candFile, fileOf, read, replaced, scratch } from '../support.js';
import { spareMembers } from './support.js';

const INC = 'models/tvla/inc.tvp';

/** Inc with these declarations, all of which hold of the initial threads. */
function incWith(declarations: string, names: readonly string[], edit = (text: string) => text) {
  const values = names.map((name) => `${name} = {threads}`).join('\n');
  return scratch({
    'm.tvp': edit(replaced(read(INC), '%%', `${declarations}\n%%`)),
    'm.tvs': replaced(read('models/tvla/inc.tvs'), '#ifdef SOFT', `${values}\n#ifdef SOFT`),
  })('m.tvp');
}

describe.each([INC, 'models/inc.soft'])('%s', (path) => {
  test("gives the paper's three cases, and the alarm behind each kept member", async () => {
    const set = [
      'if[line4,has[a]]',
      'if[line5,succ[a,b,next]]',
      'if[line5,has[a]]',
      'nif[idle,has[a]]',
      'nif[line3,has[a]]',
    ];
    const result = await minimize(load(path, { with: candFile(set) }));
    expect(result).toMatchObject({ verdict: 'verified', minimal: true, softInvariants: set.slice(0, 2) });
    expect(result.dropped?.map((each) => [each.name, each.case, each.impliedBy])).toEqual([
      ['nif[idle,has[a]]', 'not-needed', undefined],
      ['nif[line3,has[a]]', 'not-invariant', undefined],
      ['if[line5,has[a]]', 'implied', ['if[line5,succ[a,b,next]]']],
    ]);
    expect(result.outline[0].neededFor?.message).toBe('null dereference of a');
  });

  test('proposes what an insufficient set lacks', async () => {
    const result = await minimize(load(path, { with: candFile(['if[line5,has[b]]']) }));
    expect(result).toMatchObject({ verdict: 'unknown', minimal: false, proposed: ['if[line4,has[a]]'] });
    expect(result.reason).toContain('not sufficient');
  });
});

describe('recognises soft invariants by shape', () => {
  test('whatever their names and spellings, also from foreach and macros', async () => {
    const declarations = `#define KEEP(name, l, p) %i name(v) = is_thread(v) & (!at[l](v) | p(v)) nonabs
      KEEP(second, line5, has[b])
      foreach (l in {line4, line6}) { %i inv[l](t) = is_thread(t) & !(at[l](t) & !has[a](t)) nonabs }`;
    const result = await minimize(incWith(declarations, ['second', 'inv[line4]', 'inv[line6]']));
    expect(result.softInvariants).toEqual(['inv[line4]', 'second']);
    expect(result.dropped?.map(({ name }) => name)).toEqual(['inv[line6]']);
  });

  test('with any formula as the body, and removes their rules and updates with them', async () => {
    const declarations = `%i first(v) = is_thread(v) & (at[line4](v) -> E(u) a(v, u)) nonabs
      %r first(v) & at[line4](v) ==> has[a](v)
      %i second(v) = is_thread(v) & (at[line5](v) -> has[b](v)) nonabs
      %i spare(v) = is_thread(v) & (at[idle](v) -> !E(u) b(v, u) & is_node(u)) nonabs
      %r spare(v) & at[idle](v) & is_node(u) ==> !b(v, u)`;
    const path = incWith(declarations, ['first', 'second', 'spare'], (text) =>
      replaced(text, '{ running(v) = 0 }', '{ running(v) = 0  spare(v) = spare(v) }'),
    );
    const result = await minimize(path);
    expect(result).toMatchObject({
      verdict: 'verified',
      minimal: true,
      softInvariants: ['first', 'second'],
      dropped: [{ name: 'spare', case: 'not-needed' }],
    });
    expect((await check(load(path, { with: fileOf('out.cand', result.candidateFile()) }))).softInvariants).toEqual([
      'first',
      'second',
    ]);
  });
});

test("the stack's hand-picked set has one member too many", async () => {
  const result = await minimize(load('models/tvla/stack.tvp', { defines: { SOFT: '' } }));
  expect(result.dropped).toMatchObject([{ name: 'if[pop5,has[ss]]', impliedBy: ['if[pop5,succ[ss,lv,val]]'] }]);
  expect(await spareMembers('models/tvla/stack.tvp', { with: candFile(result.softInvariants) })).toEqual([]);
});

describe('--minimum', () => {
  // Either `same` alone, or both `has`, keeps the two dereferences safe.
  const program = `struct Node { next: Node; } shared x: Node; init { x = new Node; }
    op f() { var a, b: Node; atomic { a = x; b = a; } use: atomic { a = a.next; b = b.next; } }`;

  test('finds a set smaller than a minimal one', async () => {
    const path = fileOf('m.soft', program);
    const two = await minimize(load(path, { with: candFile(['if[use,has[a]]', 'if[use,has[b]]']) }), { minimum: true });
    expect(two).toMatchObject({ minimum: true, lowerBound: 2 });
    const one = await synthesize(path, { minimum: true });
    expect(one).toMatchObject({ verdict: 'verified', minimum: true, lowerBound: 1 });
    expect(one.softInvariants).toHaveLength(1);
  });

  test('when stopped, gives the best set and a lower bound', async () => {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === 'minimum' && controller.abort();
    const result = await minimize(load('models/tvla/stack.tvp', { defines: { SOFT: '' } }), {
      minimum: true,
      onProgress,
      signal: controller.signal,
    });
    expect(result).toMatchObject({ verdict: 'verified', minimal: true, minimum: false, reason: 'interrupted' });
    expect(result.lowerBound).toBeLessThan(result.softInvariants.length);
  });
});
