// Prints a formula in TVLA's notation, with few parentheses.
import type { Closure, Formula, Kleene } from './formula.js';

/** How tightly each connective binds. */
const LEVEL = { iff: 1, implies: 2, or: 3, and: 4, not: 5 } as const;
const SYMBOL = { iff: '<->', implies: '->', or: '|', and: '&' } as const;

export function showKleene(value: Kleene): string {
  return value === 0.5 ? '1/2' : String(value);
}

export function showFormula(formula: Formula): string {
  return show(formula, 0, true);
}

/** `p`, if the closure is that of a single predicate: `p+`. */
function closedPredicate({ source, target, body }: Closure): string | undefined {
  const plain = body.kind === 'atom' && body.args[0] === source && body.args[1] === target && source !== target;
  return plain ? body.predicate : undefined;
}

/** `p*(a, b)`, if the two disjuncts are `a == b` and `p+(a, b)`. */
function reflexiveClosure(first: Formula, second: Formula | undefined): string | undefined {
  if (first.kind !== 'equal' || second?.kind !== 'closure') return undefined;
  const predicate = first.left === second.from && first.right === second.to ? closedPredicate(second) : undefined;
  return predicate === undefined ? undefined : `${predicate}*(${second.from}, ${second.to})`;
}

/**
 * `outer` is the level of the connective that has `formula` as an operand. `last` says that nothing follows it before
 * a closing bracket: only then may a quantifier, which extends as far right as it can, go without parentheses.
 */
function show(formula: Formula, outer: number, last: boolean): string {
  const binder = (head: string, body: Formula): string => {
    const text = `${head} ${show(body, 0, true)}`;
    return last ? text : `(${text})`;
  };
  const comparison = (text: string): string => (outer === LEVEL.not ? `(${text})` : text);
  switch (formula.kind) {
    case 'constant':
      return showKleene(formula.value);
    case 'atom':
      return `${formula.predicate}(${formula.args.join(', ')})`;
    case 'equal':
      return comparison(`${formula.left} == ${formula.right}`);
    case 'not': {
      const { body } = formula;
      return body.kind === 'equal' ? comparison(`${body.left} != ${body.right}`) : `!${show(body, LEVEL.not, last)}`;
    }
    case 'and':
    case 'or':
      return connect(formula.kind, formula.operands, outer, last);
    case 'implies':
    case 'iff':
      return connect(formula.kind, [formula.left, formula.right], outer, last);
    case 'ite':
      return `(${showFormula(formula.condition)} ? ${showFormula(formula.whenTrue)} : ${showFormula(formula.whenFalse)})`;
    case 'exists':
    case 'forall':
      return binder(`${formula.kind === 'exists' ? 'E' : 'A'}(${formula.variables.join(', ')})`, formula.body);
    case 'closure': {
      const [predicate, ends] = [closedPredicate(formula), `(${formula.from}, ${formula.to})`];
      if (predicate !== undefined) return `${predicate}+${ends}`;
      return binder(`TC${ends}(${formula.source}, ${formula.target})`, formula.body);
    }
  }
}

/** Nested implications always get parentheses: TVLA groups them to the left, and most readers to the right. */
function connect(kind: keyof typeof SYMBOL, operands: readonly Formula[], outer: number, last: boolean): string {
  if (operands.length === 0) return kind === 'and' ? '1' : '0';
  const bracketed = LEVEL[kind] <= outer;
  const parts: string[] = [];
  for (let index = 0; index < operands.length; index++) {
    const star = kind === 'or' ? reflexiveClosure(operands[index], operands[index + 1]) : undefined;
    if (star !== undefined && operands.length === 2) return star;
    parts.push(star ?? show(operands[index], LEVEL[kind], index === operands.length - 1 && (last || bracketed)));
    if (star !== undefined) index++;
  }
  const text = parts.join(` ${SYMBOL[kind]} `);
  return bracketed ? `(${text})` : text;
}
