// Prenex disjunctive normal form, from which focus steps and generated constraints are read.
import { and, type Formula, implies, not, or } from '../model/formula.js';
import { freeVariables, freshName, rename } from '../model/traversal.js';

export interface SignedFormula {
  /** An atom, an equality, a closure or the constant 1/2. */
  readonly formula: Formula;
  readonly positive: boolean;
}

export interface NormalForm {
  readonly universal: boolean;
  /** With every bound variable renamed apart. */
  readonly disjuncts: readonly (readonly SignedFormula[])[];
}

/** Both users stay sound without a normal form, so one that explodes is given up. */
const MOST_DISJUNCTS = 2000;

export function signed({ formula, positive }: SignedFormula): Formula {
  return positive ? formula : not(formula);
}

export function normalForm(whole: Formula): NormalForm | undefined {
  const taken = new Set(freeVariables(whole));
  let universal = false;
  let budget = 50 * MOST_DISJUNCTS;
  const expand = (formula: Formula, positive: boolean): SignedFormula[][] => {
    if (--budget < 0) return [];
    switch (formula.kind) {
      case 'not':
        return expand(formula.body, !positive);
      case 'implies':
        return expand(or(not(formula.left), formula.right), positive);
      case 'iff':
        return expand(and(implies(formula.left, formula.right), implies(formula.right, formula.left)), positive);
      case 'ite': {
        const { condition, whenTrue, whenFalse } = formula;
        return expand(or(and(condition, whenTrue), and(not(condition), whenFalse)), positive);
      }
      case 'and':
      case 'or': {
        const parts = formula.operands.map((operand) => expand(operand, positive));
        if ((formula.kind === 'or') === positive) return parts.flat();
        if (parts.reduce((count, part) => count * part.length, 1) > MOST_DISJUNCTS) budget = -1;
        if (budget < 0) return [];
        return parts.reduce((left, right) => left.flatMap((a) => right.map((b) => [...a, ...b])));
      }
      case 'exists':
      case 'forall': {
        universal ||= (formula.kind === 'forall') === positive;
        const fresh = formula.variables.map((variable) => {
          const name = freshName(variable, (other) => taken.has(other));
          taken.add(name);
          return name;
        });
        return expand(rename(formula.body, formula.variables, fresh), positive);
      }
      default:
        if (formula.kind === 'constant' && formula.value !== 0.5) return (formula.value === 1) === positive ? [[]] : [];
        return [[{ formula, positive }]];
    }
  };
  const disjuncts = expand(whole, true);
  return budget < 0 ? undefined : { universal, disjuncts };
}
