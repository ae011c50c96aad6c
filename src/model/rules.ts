// Families of rules that several parts of the system state.
import { atom, not } from './formula.js';
import type { Rule } from './model.js';

/** At most one of these unary predicates holds of an object. */
export function exclusion(names: readonly string[]): Rule[] {
  const holds = names.map((name) => atom(name, 'v'));
  const fails = holds.map(not);
  return holds.flatMap((body, index) => fails.filter((_, other) => other !== index).map((head) => ({ body, head })));
}
