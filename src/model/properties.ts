// What the properties of predicates, and rules, mean as closed formulas.
import { and, atom, equal, type Formula, forall, implies, not } from './formula.js';
import type { Model, Predicate, Property, Rule } from './model.js';
import { freeVariables } from './traversal.js';

function meaning(property: Property, name: string): Formula {
  const p = (...args: string[]): Formula => atom(name, ...args);
  switch (property) {
    case 'unique':
      return implies(and(p('u'), p('v')), equal('u', 'v'));
    case 'function':
      return implies(and(p('u', 'v'), p('u', 'w')), equal('v', 'w'));
    case 'invfunction':
      return implies(and(p('v', 'u'), p('w', 'u')), equal('v', 'w'));
    case 'symmetric':
      return implies(p('u', 'v'), p('v', 'u'));
    case 'antisymmetric':
      return implies(and(p('u', 'v'), p('v', 'u')), equal('u', 'v'));
    case 'reflexive':
      return p('u', 'u');
    case 'antireflexive':
      return not(p('u', 'u'));
    case 'transitive':
      return implies(and(p('u', 'v'), p('v', 'w')), p('u', 'w'));
    case 'acyclic':
      return not({ kind: 'closure', from: 'u', to: 'u', source: 'v', target: 'w', body: p('v', 'w') });
  }
}

function universalClosure(formula: Formula): Formula {
  return forall(freeVariables(formula), formula);
}

export function propertyAxioms({ name, properties }: Predicate): Formula[] {
  return properties.map((property) => universalClosure(meaning(property, name)));
}

export function ruleAxiom({ body, head }: Rule): Formula {
  return universalClosure(implies(body, head));
}

/** All that a concrete state must satisfy besides the definitions. */
export function modelAxioms({ predicates, rules }: Model): Formula[] {
  return [...predicates.flatMap(propertyAxioms), ...rules.map(ruleAxiom)];
}
