// Recognises instrumentation predicates that store a transitive closure.
import { atom, type Closure, equal, type Formula, or } from './formula.js';
import type { Predicate } from './model.js';

export interface StoredClosure {
  readonly predicate: Predicate;
  readonly closure: Closure;
  readonly reflexive: boolean;
}

export function storedClosure(predicate: Predicate): StoredClosure | undefined {
  if (predicate.arity !== 2 || !predicate.definition) return undefined;
  const { parameters, body } = predicate.definition;
  const [first, second] = body.kind === 'or' && body.operands.length === 2 ? body.operands : [];
  const reflexive = first?.kind === 'equal' && parameters.every((name) => name === first.left || name === first.right);
  const closure = reflexive ? second : body;
  if (closure.kind !== 'closure' || closure.from !== parameters[0] || closure.to !== parameters[1]) return undefined;
  return { predicate, closure, reflexive };
}

/** The predicate whose edges the closure follows, if it is just one. */
export function closedPredicate({ body, source, target }: Closure): string | undefined {
  return body.kind === 'atom' && body.args[0] === source && body.args[1] === target ? body.predicate : undefined;
}

/** The predicate that stores `edge*`. */
export function reachabilityPredicate(predicates: readonly Predicate[], edge: string): string | undefined {
  return predicates.map(storedClosure).find((stored) => stored?.reflexive && closedPredicate(stored.closure) === edge)
    ?.predicate.name;
}

/** `edge+(from, to)` */
function pathOf(edge: string, from: string, to: string): Formula {
  return { kind: 'closure', from, to, source: 'a', target: 'b', body: atom(edge, 'a', 'b') };
}

/** `edge*(from, to)`, read from a stored closure where there is one, since that is more precise. */
export function reaches(predicates: readonly Predicate[], edge: string, from: string, to: string): Formula {
  const stored = reachabilityPredicate(predicates, edge);
  return stored ? atom(stored, from, to) : or(equal(from, to), pathOf(edge, from, to));
}
