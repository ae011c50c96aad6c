// Restates formulas within TVLA's rules on names and variables.
import { atom, type Formula } from '../model/formula.js';
import type { Relation } from '../model/model.js';
import { showFormula } from '../model/show.js';
import { freeVariables } from '../model/traversal.js';
import { distinctNames, identifier } from './naming.js';

/** TVLA insists that certain variables occur. `v == v` is 1 even of a summary, so it changes no value. */
function mentioning(variables: readonly string[], body: Formula): Formula {
  const missing = variables.filter((name) => !freeVariables(body).includes(name));
  if (missing.length === 0) return body;
  return {
    kind: 'and',
    operands: [...missing.map((name): Formula => ({ kind: 'equal', left: name, right: name })), body],
  };
}

/** Writes formulas in a scope of variables, none of which an inner one may hide. */
export class FormulaWriter {
  constructor(
    private readonly predicates: ReadonlyMap<string, string>,
    private readonly variables: ReadonlyMap<string, string> = new Map(),
    private readonly taken: readonly string[] = [],
  ) {}

  predicate(name: string): string {
    return this.predicates.get(name) ?? name;
  }

  binding(variables: readonly string[]): FormulaWriter {
    const names = distinctNames(variables, identifier, this.taken);
    const bound = variables.map((variable, index) => [variable, names[index]] as const);
    return new FormulaWriter(this.predicates, new Map([...this.variables, ...bound]), [...this.taken, ...names]);
  }

  formula(formula: Formula): string {
    return showFormula(this.restate(formula));
  }

  /** `p(u, v) = body` */
  equation(predicate: string, { parameters, body }: Relation): string {
    const inner = this.binding(parameters);
    return `${inner.formula(atom(predicate, ...parameters))} = ${inner.formula(body)}`;
  }

  definition(predicate: string, { parameters, body }: Relation): string {
    return this.equation(predicate, { parameters, body: mentioning(parameters, body) });
  }

  /** A formula whose parameter TVLA finds as its free variable. */
  relation({ parameters, body }: Relation): string {
    return this.binding(parameters).formula(mentioning(parameters, body));
  }

  /** Binds the variables that are not in scope existentially. */
  closed(formula: Formula): string {
    const variables = freeVariables(formula).filter((name) => !this.variables.has(name));
    return this.formula(variables.length === 0 ? formula : { kind: 'exists', variables, body: formula });
  }

  /** Keeps the shape, from which TVLA derives focus, rules and differences, so it uses no folding constructor. */
  private restate(formula: Formula): Formula {
    const variable = (name: string, scope: FormulaWriter = this): string => scope.variables.get(name) ?? name;
    switch (formula.kind) {
      case 'constant':
        return formula;
      case 'atom':
        return atom(this.predicate(formula.predicate), ...formula.args.map((name) => variable(name)));
      case 'equal':
        return { kind: 'equal', left: variable(formula.left), right: variable(formula.right) };
      case 'not':
        return { kind: 'not', body: this.restate(formula.body) };
      case 'and':
      case 'or':
        return { kind: formula.kind, operands: formula.operands.map((operand) => this.restate(operand)) };
      case 'implies':
      case 'iff':
        return { kind: formula.kind, left: this.restate(formula.left), right: this.restate(formula.right) };
      case 'ite': {
        const parts = [formula.condition, formula.whenTrue, formula.whenFalse];
        const [condition, whenTrue, whenFalse] = parts.map((part) => this.restate(part));
        return { kind: 'ite', condition, whenTrue, whenFalse };
      }
      case 'exists':
      case 'forall': {
        const inner = this.binding(formula.variables);
        const variables = formula.variables.map((name) => variable(name, inner));
        return { kind: formula.kind, variables, body: inner.restate(formula.body) };
      }
      case 'closure': {
        const bound = [formula.source, formula.target];
        const inner = this.binding(bound);
        const [source, target] = bound.map((name) => variable(name, inner));
        const body = inner.restate(mentioning(bound, formula.body));
        return { kind: 'closure', from: variable(formula.from), to: variable(formula.to), source, target, body };
      }
    }
  }
}
