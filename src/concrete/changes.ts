// Says how two concrete states differ, as assignments: `a = n1`, `n1.next = null`.
import type { PlainStructure, Predicate } from '../model/model.js';

/** A variable or field that is not null or false. */
interface Cell {
  readonly value: string;
  readonly blank: 'null' | 'false';
  readonly owners: readonly string[];
}

/** The cells of one predicate, by the text of their place. The fields of `actor` are written as its locals. */
function cells({ name, properties }: Predicate, { objects, facts }: PlainStructure, actor?: string): Map<string, Cell> {
  const isPointer = properties.includes('unique') || properties.includes('function');
  const result = new Map<string, Cell>();
  for (const { predicate, tuple } of facts) {
    if (predicate !== name) continue;
    const owners = tuple.map((object) => objects[object]);
    const target = isPointer ? owners.pop() : undefined;
    const field = owners.length === 0 || owners[0] === actor ? name : `${owners[0]}.${name}`;
    const place = owners.length > 1 ? `${name}(${owners.join(', ')})` : field;
    result.set(place, { value: target ?? 'true', blank: isPointer ? 'null' : 'false', owners });
  }
  return result;
}

/** Objects are matched by name, and every fact is taken to be 1. */
export function describeChanges(
  predicates: readonly Predicate[],
  before: PlainStructure,
  after: PlainStructure,
  actor?: string,
): string[] {
  const added = after.objects.filter((name) => !before.objects.includes(name));
  const removed = before.objects.filter((name) => !after.objects.includes(name));
  const assignments = predicates.flatMap((predicate) => {
    const [old, now] = [cells(predicate, before, actor), cells(predicate, after, actor)];
    const cleared = [...old].filter(
      ([place, { owners }]) => !now.has(place) && !owners.some((o) => removed.includes(o)),
    );
    const written = [...now].filter(([place, { value }]) => old.get(place)?.value !== value);
    return [
      ...cleared.map(([place, { blank }]) => `${place} = ${blank}`),
      ...written.map(([place, { value }]) => `${place} = ${value}`),
    ];
  });
  return [...added.map((name) => `new ${name}`), ...assignments, ...removed.map((name) => `free ${name}`)];
}

export function describeState(predicates: readonly Predicate[], state: PlainStructure): string[] {
  return describeChanges(predicates, { objects: state.objects, facts: [] }, state);
}
