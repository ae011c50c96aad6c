// First-order formulas with transitive closure, and constructors that fold constants.

export type Kleene = 0 | 0.5 | 1;

export interface Atom {
  readonly kind: 'atom';
  readonly predicate: string;
  readonly args: readonly string[];
}

/** `TC(from, to)(source, target) body`: a path of one or more `body` edges. It binds `source` and `target`. */
export interface Closure {
  readonly kind: 'closure';
  readonly from: string;
  readonly to: string;
  readonly source: string;
  readonly target: string;
  readonly body: Formula;
}

export type Formula =
  | { readonly kind: 'constant'; readonly value: Kleene }
  | Atom
  | { readonly kind: 'equal'; readonly left: string; readonly right: string }
  | { readonly kind: 'not'; readonly body: Formula }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Formula[] }
  | { readonly kind: 'implies' | 'iff'; readonly left: Formula; readonly right: Formula }
  /** With a condition of 1/2, the value is the join of both branches. */
  | { readonly kind: 'ite'; readonly condition: Formula; readonly whenTrue: Formula; readonly whenFalse: Formula }
  | { readonly kind: 'exists' | 'forall'; readonly variables: readonly string[]; readonly body: Formula }
  | Closure;

export const TRUE: Formula = { kind: 'constant', value: 1 };
export const FALSE: Formula = { kind: 'constant', value: 0 };
export const UNKNOWN: Formula = { kind: 'constant', value: 0.5 };

export function isConstant(formula: Formula, value: Kleene): boolean {
  return formula.kind === 'constant' && formula.value === value;
}

export function atom(predicate: string, ...args: string[]): Atom {
  return { kind: 'atom', predicate, args };
}

export function equal(left: string, right: string): Formula {
  return left === right ? TRUE : { kind: 'equal', left, right };
}

export function not(body: Formula): Formula {
  if (body.kind === 'constant') return { kind: 'constant', value: (1 - body.value) as Kleene };
  return body.kind === 'not' ? body.body : { kind: 'not', body };
}

export function junction(kind: 'and' | 'or', formulas: readonly Formula[]): Formula {
  const [neutral, absorbing] = kind === 'and' ? ([1, 0] as const) : ([0, 1] as const);
  const operands: Formula[] = [];
  for (const formula of formulas) {
    if (isConstant(formula, absorbing)) return formula;
    if (formula.kind === kind) operands.push(...formula.operands);
    else if (!isConstant(formula, neutral)) operands.push(formula);
  }
  if (operands.length === 0) return { kind: 'constant', value: neutral };
  return operands.length === 1 ? operands[0] : { kind, operands };
}

export function and(...operands: Formula[]): Formula {
  return junction('and', operands);
}

export function or(...operands: Formula[]): Formula {
  return junction('or', operands);
}

export function implies(left: Formula, right: Formula): Formula {
  return left.kind === 'constant' || right.kind === 'constant'
    ? or(not(left), right)
    : { kind: 'implies', left, right };
}

export function iff(left: Formula, right: Formula): Formula {
  if (left.kind === 'constant' && left.value !== 0.5) return left.value === 1 ? right : not(right);
  if (right.kind === 'constant' && right.value !== 0.5) return right.value === 1 ? left : not(left);
  return { kind: 'iff', left, right };
}

export function ite(condition: Formula, whenTrue: Formula, whenFalse: Formula): Formula {
  if (isConstant(condition, 1)) return whenTrue;
  if (isConstant(condition, 0)) return whenFalse;
  if (whenTrue.kind === 'constant' && isConstant(whenFalse, whenTrue.value)) return whenTrue;
  return { kind: 'ite', condition, whenTrue, whenFalse };
}

/** A universe may be empty, so only the constant that no object can change is folded. */
export function quantify(kind: 'exists' | 'forall', variables: readonly string[], body: Formula): Formula {
  return variables.length === 0 || isConstant(body, kind === 'exists' ? 0 : 1) ? body : { kind, variables, body };
}

export function exists(variables: readonly string[], body: Formula): Formula {
  return quantify('exists', variables, body);
}

export function forall(variables: readonly string[], body: Formula): Formula {
  return quantify('forall', variables, body);
}
