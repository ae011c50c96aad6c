import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  and,
  atom,
  equal,
  exists,
  type Formula,
  iff,
  implies,
  ite,
  not,
  or,
  UNKNOWN,
} from '../../src/model/formula.js';
import { BUILT_IN } from '../../src/model/model.js';
import { showFormula } from '../../src/model/show.js';
import { freeVariables } from '../../src/model/traversal.js';
import { loadTvla } from '../../src/tvla/load.js';
import { declared, inFolder, load, meaning, place, REST, updatesOf, withAction } from './support.js';

const [a, b, c] = ['a', 'b', 'c'].map((name) => atom(name));
const path = (from: string, to: string, source = 's', target = 't'): Formula => {
  return { kind: 'closure', from, to, source, target, body: atom('n', source, target) };
};

describe('formulas', () => {
  it.each<[string, Formula]>([
    ['a() | b() & !c()', or(a, and(b, not(c)))],
    ['a() & b() | c() & a() | b()', or(and(a, b), and(c, a), b)],
    ['a() -> b() -> c()', implies(implies(a, b), c)],
    ['a() <-> b() | a() -> c()', iff(a, implies(or(b, a), c))],
    ['a() & !E(v) x(v) | b() <-> c()', and(a, not(exists(['v'], iff(or(atom('x', 'v'), b), c))))],
    ['(a() ? b() : 1 / 2)', ite(a, b, UNKNOWN)],
    ['!u == v & u != w', and(not(equal('u', 'v')), not(equal('u', 'w')))],
    ['n+(u, v)', path('u', 'v')],
    ['n*(s, v)', or(equal('s', 'v'), path('s', 'v', 's_1'))],
    ['TC(u, v)(p, q) n(p, q)', path('u', 'v', 'p', 'q')],
    ['|/{z() : z in {a, b}} & &/{z() : z in {}} | |/{z() : z in {}}', or(a, b)],
    ['inac(v)', atom('ac', 'v')],
  ])('reads %s', (text, formula) => {
    expect(load(withAction(`%p ${text}`)).edges[0].action.precondition).toEqual(formula);
  });

  it('keeps a chosen variable that folding would drop', () => {
    const { precondition } = load(withAction('%p w == w { x(v) = v == w }')).edges[0].action;
    expect(freeVariables(precondition)).toEqual(['w']);
  });
});

describe('declarations', () => {
  it.each([
    ['{a, b} - {b} + {b}', 'a b'],
    ['{a} + {b} & {b}', 'b'],
    ['{a, b} - ({b} + {a})', ''],
    ['{a, a}', 'a'],
    ['{r[z, n] : z in {x, has[y]}} - {r[x,n]}', 'r[has[y],n]'],
  ])('evaluates the set %s', (set, members) => {
    expect(declared(`%s S ${set} foreach (m in S) { %p m() }`).join(' ')).toBe(members);
  });

  it('unites two definitions of a set, %pset included', () => {
    expect(declared('%pset S {a} %s S {b} foreach (m in S) { %p m() }')).toEqual(['a', 'b']);
  });

  it('reads properties, and ignores those about drawing', () => {
    const text = '%p x(v) unique pointer %p f() nonabs {0, 1} %p n(u, v) function acyclic %i y(w) = x(w) box abs';
    expect(load(text + REST).predicates.slice(BUILT_IN.length)).toMatchObject([
      { name: 'x', arity: 1, abstraction: true, properties: ['unique'] },
      { name: 'f', arity: 0, abstraction: false, properties: [] },
      { name: 'n', arity: 2, abstraction: false, properties: ['function', 'acyclic'] },
      { name: 'y', abstraction: true, definition: { parameters: ['w'], body: atom('x', 'w') } },
    ]);
  });

  it("has TVLA's thread predicates only where they are mentioned", () => {
    expect(load(REST).predicates).toEqual(BUILT_IN);
    const { predicates } = load(`%r outside(v) ==> 0${REST}`, { 'm.tvs': '%n = {t} %p = {isthread = {t} ready = {}}' });
    expect(predicates.slice(BUILT_IN.length).map(({ name }) => name)).toEqual(['isthread', 'outside']);
  });

  it('gives one notice for each kind of decomposition directive', () => {
    const action = '%frame_pre x(v) %compose x(v) %message [x(v)] a() -> "m" {} %decompose';
    const tvp = `%dname x(v) first %dname x(v)\n%closecycle n -> x(v) ${withAction(action)}`;
    expect(load(tvp).notices.map(({ message, span }) => `${place(span)} ${message.split(' is ')[0]}`)).toEqual([
      'm.tvp:1:1 %dname',
      'm.tvp:2:1 %closecycle',
      'm.tvp:3:1 %frame_pre',
      'm.tvp:3:17 %compose',
      'm.tvp:3:40 %message [...]',
      'm.tvp:3:61 %decompose',
    ]);
  });
});

describe('actions', () => {
  it('reads every part', () => {
    const body = `%t "set " + z + r[z] %f { z(v), foreach (w in {x, y}) { w(u) } } %p y(t)
      %message !a() -> b() -> "early " + z %new n(t, v) { z(v) = isNew(v) a() = 1/2 auto } %retain v != t
      %message (E(v) z(v)) -> "late"`;
    expect(load(withAction(body, 'z', 'x')).edges[0].action).toMatchObject({
      name: 'Act(x)',
      title: 'set xr[x]',
      focus: [atom('x', 'v'), atom('x', 'u'), atom('y', 'u')],
      precondition: atom('y', 't'),
      messages: [{ condition: implies(not(a), b), text: 'early x' }],
      allocation: { kind: 'copy', of: { parameters: ['v'], body: atom('n', 't', 'v') } },
      updates: [
        { predicate: 'x', parameters: ['v'], body: atom('isNew', 'v') },
        { predicate: 'a', auto: true },
      ],
      retain: { parameters: ['v'], body: not(equal('v', 't')) },
      lateMessages: [{ text: 'late' }],
    });
  });

  it.each([
    ['%new', { kind: 'one' }],
    ['%clone x(w)', { kind: 'clone', of: { parameters: ['w'], body: atom('x', 'w') } }],
  ])('reads %s', (text, allocation) => expect(load(withAction(text)).edges[0].action.allocation).toEqual(allocation));

  it.each([
    ['one argument after another', '{ x(v) = y(v) }', 'x, y', 'y, x', ['x = x(v)']],
    ['predicates but not variables', '{ y(v) = v(v) }', 'v', 'x', ['y = x(v)']],
    ['an outer variable first', '{ foreach (z in {x}) { z(v) = 1 } }', 'z', 'y', ['y = 1']],
    ['an inner variable into an argument', '{ foreach (y in {x}) { z(v) = 1 } }', 'z', 'y', ['x = 1']],
  ])('substitutes %s, as TVLA does', (_, body, parameters, args, updates) => {
    expect(updatesOf(withAction(body, parameters, args))).toEqual(updates);
  });

  it('lets the last update of a predicate win', () => {
    expect(updatesOf(withAction('{ foreach (z in {x, y}) { z(v) = 0 } x(v) = 1 }'))).toEqual(['x = 1', 'y = 0']);
  });

  it('appends global focus formulas and messages', () => {
    const tvp = `%f { y(v) } %message 1 -> "at " + z ${withAction('%f { x(v) } %message a() -> "own"', 'z', 'L')}`;
    const { focus, messages } = load(tvp).edges[0].action;
    expect([focus.map(showFormula), messages.map(({ text }) => text)]).toEqual([
      ['x(v)', 'y(v)'],
      ['own', 'at L'],
    ]);
  });

  it('shares identical calls, and checks only the actions that are called', () => {
    const model = load(`%% %action N(z) { %p gone() } %action N(z) {} %action Unused() { %p gone() }
      %% "the start" N(p) main.L0  main.L0 N(p) end  end N(q) end %% end, "the start"`);
    expect(model.edges.map(({ from, to }) => `${from}>${to}`)).toEqual(['the start>main.L0', 'main.L0>end', 'end>end']);
    expect([model.entry, model.stateNode]).toEqual(['the start', 'the start']);
    expect(model.edges[0].action).toBe(model.edges[1].action);
    expect(model.edges[2].action.title).toBe('N(q)');
  });
});

describe('structures', () => {
  const facts = (tables: string): string[] =>
    load(withAction(''), { 'm.tvs': `%n = {u, E} %p = {${tables}}` }).initial[0].facts.map(
      ({ predicate, tuple, value }) => `${predicate}(${tuple})=${value}`,
    );

  it.each([
    ['a = 1 b = 0 c = 1/2', ['a()=1', 'c()=0.5']],
    ['x = {u, E:1/2} y = {u:0}', ['x(0)=1', 'x(1)=0.5']],
    ['n = {u->E, (E, E):1/2}', ['n(0,1)=1', 'n(1,1)=0.5']],
    ['x = {u} x = {E, u:1/2}', ['x(0)=0.5', 'x(1)=1']],
    ['undeclared[p] = {}', []],
    ['ac = {u} inac = {E:1/2}', ['ac(1)=0.5']],
    ['sm = {u}', ['sm(0)=0.5']],
    ['isthread = {u, E} ready = {E}', ['isthread(0)=1', 'isthread(1)=1', 'ready(1)=1', 'runnable(1)=0.5']],
  ])('reads %s', (tables, expected) => expect(facts(tables)).toEqual(expected));

  it('reads several, from a file named with or without its extension', () => {
    for (const tvs of ['other', 'other.tvs']) {
      const { initial } = load(REST, { 'other.tvs': '%n = {} %p = {} %n = {w} %p = {}' }, { tvs });
      expect(initial.map(({ objects }) => objects)).toEqual([[], ['w']]);
    }
  });

  it('finds the files beside the model whatever the case of their extensions', () => {
    const files = { 'M.TVP': REST, 'M.TVS': '%n = {w} %p = {}', 'M.Properties': 'tvla.joinType = rel' };
    const model = inFolder(files, (folder) => loadTvla(join(folder, 'M.TVP')));
    expect([model.initial[0].objects, model.settings.join]).toEqual([['w'], 'relational']);
  });
});

describe('whole files', () => {
  it.each([
    ['inc', {}, 2],
    ['stack', {}, 36],
    ['queue', {}, 69],
    ['queue', { DGLM: '' }, 62],
  ])('reads %s %j with its soft invariants', (name, defines, count) => {
    const size = (more: object): number =>
      loadTvla(`models/tvla/${name}.tvp`, { defines: { ...defines, ...more } }).predicates.length;
    expect(size({ SOFT: '' }) - size({})).toBe(count);
  });

  it('reads a model saved on Windows like the clean one', () => {
    const tvp = '#define D \\\n\t%p x(v)\nD // é\n%r x(v) ==> 0\n%% %action N() { %t "é" } %% a N() b';
    const saved = Buffer.from(`\ufeff${tvp.replaceAll('\n', '\r\n').replaceAll(' ', '\u00a0')}`, 'utf16le');
    expect(meaning(load(saved))).toEqual(meaning(load(tvp)));
  });
});
