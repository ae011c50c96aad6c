// Random formulas. They are built without folding, from few variables, so that these are often shadowed and repeated.
import fc from 'fast-check';
import { atom, type Formula, type Kleene } from '../../src/model/formula.js';
import type { Predicate, Relation } from '../../src/model/model.js';
import { freeVariables } from '../../src/model/traversal.js';

export const VARIABLES = ['a', 'b', 'x'];

export type Signature = readonly Pick<Predicate, 'name' | 'arity'>[];

const variable = fc.constantFrom(...VARIABLES);
const twoVariables = fc.shuffledSubarray(VARIABLES, { minLength: 2, maxLength: 2 });

export function atoms(signature: Signature): fc.Arbitrary<Formula> {
  return fc
    .tuple(fc.constantFrom(...signature), variable, variable)
    .map(([{ name, arity }, ...args]) => atom(name, ...args.slice(0, arity)));
}

export const equalities: fc.Arbitrary<Formula> = fc.record({
  kind: fc.constant('equal'),
  left: variable,
  right: variable,
});

export function literals(positive: fc.Arbitrary<Formula>): fc.Arbitrary<Formula> {
  return fc.tuple(positive, fc.boolean()).map(([body, holds]) => (holds ? body : { kind: 'not', body }));
}

/** Closures of `body`, or of an edge of `signature` where `body` holds. The body may mention outer variables. */
export function closures(signature: Signature, body: fc.Arbitrary<Formula>): fc.Arbitrary<Formula> {
  const edges = fc.constantFrom(...signature.filter(({ arity }) => arity === 2));
  return fc
    .tuple(variable, variable, twoVariables, edges, body, fc.nat(2))
    .map(([from, to, [source, target], { name }, other, form]) => {
      const edge = atom(name, source, target);
      const forms: Formula[] = [edge, { kind: 'and', operands: [edge, other] }, other];
      return { kind: 'closure', from, to, source, target, body: forms[form] };
    });
}

export function formulas(signature: Signature, depth: number, constants: Kleene[] = [0, 1]): fc.Arbitrary<Formula> {
  const leaf = fc.oneof(
    { weight: 12, arbitrary: atoms(signature) },
    { weight: 2, arbitrary: equalities },
    {
      weight: 1,
      arbitrary: fc.record({ kind: fc.constant('constant' as const), value: fc.constantFrom(...constants) }),
    },
  );
  if (depth === 0) return literals(leaf);
  const part = formulas(signature, depth - 1, constants);
  const variables = fc.shuffledSubarray(VARIABLES, { minLength: 1, maxLength: 2 });
  const operands = fc.array(part, { minLength: 2, maxLength: 3 });
  const forms: [number, fc.Arbitrary<Formula>][] = [
    [3, leaf],
    [1, fc.record({ kind: fc.constant('not'), body: part })],
    [5, fc.record({ kind: fc.constantFrom('and', 'or'), operands })],
    [2, fc.record({ kind: fc.constantFrom('implies', 'iff'), left: part, right: part })],
    [1, fc.record({ kind: fc.constant('ite'), condition: part, whenTrue: part, whenFalse: part })],
    [4, fc.record({ kind: fc.constantFrom('exists', 'forall'), variables, body: part })],
    [2, closures(signature, part)],
  ];
  return fc.oneof(...forms.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}

/** Quantifies the free variables other than the parameters and the `chosen`. */
export function relationOf(body: Formula, arity: number, chosen: readonly string[] = []): Relation {
  const parameters = VARIABLES.slice(0, arity);
  const variables = freeVariables(body).filter((name) => !parameters.includes(name) && !chosen.includes(name));
  return { parameters, body: variables.length > 0 ? { kind: 'exists', variables, body } : body };
}
