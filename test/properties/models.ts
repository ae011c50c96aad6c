// Random vocabularies, rules and actions.
import fc from 'fast-check';
import { and, atom, equal, FALSE, type Formula, ite, not, or, TRUE, UNKNOWN } from '../../src/model/formula.js';
import {
  type Action,
  type Allocation,
  BUILT_IN,
  DEFAULT_SETTINGS,
  INSTANCE,
  IS_NEW,
  type Model,
  type Predicate,
  type Relation,
  type Rule,
  type Update,
} from '../../src/model/model.js';
import { showFormula } from '../../src/model/show.js';
import { atoms, closures, equalities, formulas, literals, relationOf, type Signature } from './formulas.js';

export function declared(name: string, arity: Predicate['arity']): Predicate {
  return { name, arity, abstraction: false, properties: [] };
}

export const CORE = [declared('z', 0), declared('p', 1), declared('q', 1), declared('e', 2), declared('f', 2)];
const DEFINED = [declared('i', 2), declared('j', 1), declared('k', 0), declared('l', 1)];
export const SIGNATURE = [...CORE, ...DEFINED];

/** The one variable that a precondition chooses. Quantifiers often shadow it. */
const CHOSEN = 'x';

function conjunctions(signature: Signature): fc.Arbitrary<Formula> {
  const literal = literals(fc.oneof({ weight: 5, arbitrary: atoms(signature) }, { weight: 1, arbitrary: equalities }));
  return fc.array(literal, { minLength: 1, maxLength: 3 }).map((operands) => and(...operands));
}

/** A binary predicate is most often a stored closure, for which differencing has rules of its own. */
function definitionBodies(index: number): fc.Arbitrary<Formula> {
  const earlier = SIGNATURE.slice(0, CORE.length + index);
  const general = fc.oneof(formulas(earlier, 2), conjunctions(earlier), conjunctions(earlier).map(not));
  if (DEFINED[index].arity < 2) return general;
  const stored = closures(earlier, formulas(earlier, 0)).map(
    (each): Formula => ({ ...each, from: 'a', to: 'b' }) as Formula,
  );
  return fc.oneof(
    general,
    stored,
    stored.map((each) => or(equal('a', 'b'), each)),
  );
}

/** The predicates of `SIGNATURE`, without properties. */
export const vocabularies: fc.Arbitrary<Predicate[]> = fc
  .tuple(fc.subarray(SIGNATURE.filter(({ arity }) => arity < 2)), ...DEFINED.map((_, index) => definitionBodies(index)))
  .map(([abstraction, ...bodies]) =>
    SIGNATURE.map((predicate, index) => ({
      ...predicate,
      abstraction: abstraction.includes(predicate),
      definition: index < CORE.length ? undefined : relationOf(bodies[index - CORE.length], predicate.arity),
    })),
  );

export const rules: fc.Arbitrary<Rule[]> = fc.array(
  fc.record({
    body: fc.oneof(conjunctions(SIGNATURE), formulas(SIGNATURE, 1)),
    head: fc.oneof(literals(atoms(SIGNATURE)), literals(atoms(SIGNATURE)), literals(equalities), fc.constant(FALSE)),
  }),
  { minLength: 6, maxLength: 12 },
);

export const focusFormulas: fc.Arbitrary<Formula[]> = fc.array(
  fc.oneof(conjunctions(SIGNATURE), formulas(SIGNATURE, 1)),
  { maxLength: 2 },
);

export const SKIP: Action = {
  name: 'step',
  title: 'step',
  focus: [],
  precondition: TRUE,
  messages: [],
  updates: [],
  lateMessages: [],
};

/** Updates that insert tuples, delete some, do both, replace them all, or leave some to a free choice. */
function updatesOf({ name, arity }: Predicate, chosen: readonly string[], allocates: boolean): fc.Arbitrary<Update> {
  const signature = allocates ? [...SIGNATURE, declared(IS_NEW, 1), declared(INSTANCE, 2)] : SIGNATURE;
  const part = fc
    .oneof(conjunctions(signature), formulas(signature, 1))
    .map((formula) => relationOf(formula, arity, chosen).body);
  const { parameters } = relationOf(TRUE, arity);
  const old = atom(name, ...parameters);
  return fc.tuple(part, part, fc.nat(4)).map(([first, second, form]) => {
    const forms = [
      or(old, first),
      and(old, not(first)),
      or(and(old, not(first)), second),
      first,
      ite(first, UNKNOWN, old),
    ];
    return { predicate: name, parameters, body: forms[form] };
  });
}

function actionsWith(chosen: readonly string[], kind: Allocation['kind'] | undefined): fc.Arbitrary<Action> {
  const relation = (arity: number): fc.Arbitrary<Relation> =>
    formulas(SIGNATURE, 1).map((formula) => relationOf(formula, arity, chosen));
  const updates = CORE.map((predicate) => fc.option(updatesOf(predicate, chosen, kind !== undefined), { freq: 2 }));
  return fc
    .tuple(relation(1), fc.boolean(), relation(1), relation(0), relation(0), fc.tuple(...updates))
    .map(([retain, removes, of, condition, alarm, written]) => ({
      ...SKIP,
      precondition: chosen.length > 0 ? { kind: 'or', operands: [atom('p', CHOSEN), condition.body] } : TRUE,
      messages: [{ condition: alarm.body, text: 'alarm' }],
      allocation: kind && (kind === 'one' ? { kind } : { kind, of }),
      updates: written.filter((update) => update !== null),
      retain: removes ? retain : undefined,
    }));
}

export const actions: fc.Arbitrary<Action> = fc.oneof(
  ...[[], [CHOSEN]].flatMap((chosen) =>
    ([undefined, undefined, 'one', 'copy', 'clone'] as const).map((kind) => actionsWith(chosen, kind)),
  ),
);

/** Vocabularies in which `i` stores a closure of `e`, and `j` reads one that is not stored. */
export const closureVocabularies: fc.Arbitrary<Predicate[]> = fc
  .tuple(fc.constantFrom(TRUE, TRUE, atom('p', 'y'), atom('p', 'a'), not(equal('y', 'b'))), fc.boolean())
  .map(([guard, reflexive]) => {
    const body = and(atom('e', 'x', 'y'), guard);
    const path: Formula = { kind: 'closure', from: 'a', to: 'b', source: 'x', target: 'y', body };
    const bodies = [reflexive ? or(equal('a', 'b'), path) : path, and(atom('q', 'b'), path), atom('i', 'a', 'a'), TRUE];
    return [...CORE, ...DEFINED.map((each, index) => ({ ...each, definition: relationOf(bodies[index], each.arity) }))];
  });

/** Actions that insert several edges of `e`, delete several, or both. */
export const edgeActions: fc.Arbitrary<Action> = fc
  .tuple(
    fc.constantFrom(FALSE, atom('f', 'a', 'b'), and(atom('f', 'a', 'b'), atom('p', 'a'))),
    fc.constantFrom(FALSE, atom('q', 'a'), atom('f', 'b', 'a'), and(atom('p', 'a'), atom('q', 'b'))),
  )
  .map(([inserted, deleted]) => ({
    ...SKIP,
    updates: [{ predicate: 'e', ...relationOf(or(and(atom('e', 'a', 'b'), not(deleted)), inserted), 2) }],
  }));

export function modelOf(predicates: readonly Predicate[], parts: Partial<Model>): Model {
  return {
    predicates: [...BUILT_IN, ...predicates],
    rules: [],
    edges: [],
    entry: 'start',
    stateNode: 'start',
    initial: [],
    settings: DEFAULT_SETTINGS,
    sources: [],
    notices: [],
    ...parts,
  };
}

/** A counterexample as a person can read it. */
export function showModel({ predicates, rules: stated, edges }: Model): string {
  const show = (name: string, each: Relation | undefined): string[] =>
    each ? [`${name}(${each.parameters}) = ${showFormula(each.body)}`] : [];
  return [
    ...predicates.flatMap(({ name, properties }) => (properties.length > 0 ? `${name}: ${properties}` : [])),
    ...predicates.flatMap(({ name, definition }) => show(`%i ${name}`, definition)),
    ...stated.map(({ body, head }) => `%r ${showFormula(body)} ==> ${showFormula(head)}`),
    ...edges.flatMap(({ action: { focus, precondition, allocation, updates, retain } }) => [
      `%f { ${focus.map(showFormula).join(', ')} } %p ${showFormula(precondition)}`,
      ...(allocation?.kind === 'one' ? ['%new'] : show(`%${allocation?.kind}`, allocation?.of)),
      ...updates.flatMap((update) => show(update.predicate, update)),
      ...show('%retain', retain),
    ]),
  ].join('\n');
}
