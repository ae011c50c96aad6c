// Narrows quantifiers, so that grounding tests each conjunct as soon as its variables have values.
import { and, exists, type Formula, not } from '../model/formula.js';
import { freeVariables, mapChildren } from '../model/traversal.js';

/** An equivalent formula whose only quantifiers are existential ones over a single variable. */
export function miniscope(formula: Formula): Formula {
  if (formula.kind === 'exists') return nest(formula.variables, conjuncts(formula.body));
  if (formula.kind === 'forall') return not(nest(formula.variables, conjuncts(not(formula.body))));
  return mapChildren(formula, miniscope);
}

function conjuncts(formula: Formula): Formula[] {
  if (formula.kind === 'and') return formula.operands.flatMap(conjuncts);
  if (formula.kind !== 'not') return [formula];
  const { body } = formula;
  if (body.kind === 'or') return body.operands.map(not).flatMap(conjuncts);
  return body.kind === 'implies' ? [body.left, not(body.right)].flatMap(conjuncts) : [formula];
}

function nest(variables: readonly string[], parts: readonly Formula[]): Formula {
  const depends = (part: Formula): boolean => freeVariables(part).some((variable) => variables.includes(variable));
  const outer = parts.filter((part) => !depends(part)).map(miniscope);
  if (variables.length === 0) return and(...outer);
  return and(...outer, exists([variables[0]], nest(variables.slice(1), parts.filter(depends))));
}
