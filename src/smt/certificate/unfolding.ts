// Finds the ground equations that stand in for a function's definition.
//
// Z3 4.8 splits a macro into cases at every `ite` that it expands to, which takes exponential time. So a function with
// an `ite` is only declared, and its defining equation is asserted of each term that it is applied to.
import { apply, type Term } from './term.js';

interface Template {
  readonly parameters: readonly string[];
  readonly terms: readonly Term[];
}

/** The operands that start at `start` and end at the next unmatched bracket. */
function operandsAt(term: Term, start: number): Term[] {
  const operands: Term[] = [];
  for (let at = start, from = start, depth = 0; depth >= 0; at++) {
    if (term[at] === '(') depth++;
    if (term[at] === ')') depth--;
    if (depth < 0 || (depth === 0 && term[at] === ' ')) {
      operands.push(term.slice(from, at));
      from = at + 1;
    }
  }
  return operands;
}

/** The instances of the templates at each application in `term`. */
function instancesIn(term: Term, templates: ReadonlyMap<string, Template>): Term[] {
  const found = new Set<Term>();
  for (const match of term.matchAll(/\((\w+\.\d+) /g)) {
    const template = templates.get(match[1]);
    if (!template) continue;
    const operands = operandsAt(term, match.index + match[0].length);
    for (const each of template.terms)
      found.add(each.replace(/[^ ()]+/g, (token) => operands[template.parameters.indexOf(token)] ?? token));
  }
  return [...found];
}

export class Unfolding {
  /** For each function, the equations that an application of it needs. */
  private readonly equations = new Map<string, Template>();
  private readonly given = new Set<Term>();

  /** `declared` says that the script has no definition of the function. */
  add(symbol: string, parameters: readonly string[], body: Term, declared: boolean): void {
    const terms = instancesIn(body, this.equations);
    if (declared) terms.push(apply('=', apply(symbol, ...parameters), body));
    if (terms.length > 0) this.equations.set(symbol, { parameters, terms });
  }

  /** The equations that a ground term needs and no earlier one did. */
  needs(term: Term): Term[] {
    const fresh = instancesIn(term, this.equations).filter((equation) => !this.given.has(equation));
    for (const equation of fresh) this.given.add(equation);
    return fresh;
  }
}
