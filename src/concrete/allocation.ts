// The structure that an action's updates read: the old one and the new objects.
import { ACTIVE, type Allocation, INSTANCE, IS_NEW } from '../model/model.js';

export type Valuation<Value> = (predicate: string, tuple: readonly number[]) => Value;

/**
 * Extends a valuation of `size` objects. New object `size + i` is a copy of `originals[i]`, if there is one.
 * Instrumentation predicates are treated like the others: they are not evaluated again.
 */
export function withNewObjects<Value>(
  old: Valuation<Value>,
  size: number,
  { kind, originals }: { readonly kind: Allocation['kind']; readonly originals: readonly number[] },
  truth: (holds: boolean) => Value,
): Valuation<Value> {
  return (predicate, tuple) => {
    if (tuple.every((object) => object < size)) return old(predicate, tuple);
    if (predicate === IS_NEW || predicate === ACTIVE) return truth(true);
    if (predicate === INSTANCE) return truth(tuple[0] >= size && originals[tuple[0] - size] === tuple[1]);
    if (kind !== 'clone' || tuple.some((object) => object < size)) return truth(false);
    return old(
      predicate,
      tuple.map((object) => originals[object - size]),
    );
  };
}
