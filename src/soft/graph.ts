// Walking and rewiring a program's instructions.
import { type Instruction, type Label, type Program, successors } from './program.js';

export function retarget(instruction: Instruction, target: (label: Label) => Label): Instruction {
  if (instruction.kind === 'branch') {
    return { ...instruction, equal: target(instruction.equal), unequal: target(instruction.unequal) };
  }
  if (instruction.kind === 'choose') {
    return { ...instruction, first: target(instruction.first), second: target(instruction.second) };
  }
  return 'next' in instruction ? { ...instruction, next: target(instruction.next) } : instruction;
}

export function reachable(roots: readonly Label[], next: (label: Label) => readonly Label[]): Set<Label> {
  const found = new Set(roots);
  for (const label of found) for (const successor of next(label)) found.add(successor);
  return found;
}

/** The targets of a depth-first search's back edges. Every cycle that the roots reach contains one. */
export function cycleHeads(roots: readonly Label[], next: (label: Label) => readonly Label[]): Set<Label> {
  const heads = new Set<Label>();
  const progress = new Map<Label, 'open' | 'done'>();
  const stack = roots.map((label) => ({ label, leaving: false })).reverse();
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { label, leaving } = top;
    if (leaving) progress.set(label, 'done');
    else if (progress.get(label) === 'open') heads.add(label);
    else if (!progress.has(label)) {
      progress.set(label, 'open');
      stack.push({ label, leaving: true }, ...next(label).map((successor) => ({ label: successor, leaving: false })));
    }
  }
  return heads;
}

/**
 * Redirects every jump through `resolve`, then keeps only what can be reached, in the same order.
 * `instructionAt` is asked only about resolved labels.
 */
export function link(
  program: Omit<Program, 'code'>,
  instructionAt: (label: Label) => Instruction,
  resolve: (label: Label) => Label,
): Program {
  const { init, operations, invariants } = program;
  const entries = [init, ...operations, ...invariants].map(({ entry }) => resolve(entry));
  const live = [...reachable(entries, (label) => successors(instructionAt(label)).map(resolve))].sort((a, b) => a - b);
  const renumbered: Label[] = [];
  for (const [index, label] of live.entries()) renumbered[label] = index;
  const target = (label: Label): Label => renumbered[resolve(label)];
  return {
    ...program,
    code: live.map((label) => retarget(instructionAt(label), target)),
    init: { ...init, entry: target(init.entry) },
    operations: operations.map((operation) => ({
      ...operation,
      entry: target(operation.entry),
      locations: operation.locations.filter((label) => label in renumbered).map(target),
    })),
    invariants: invariants.map((invariant) => ({ ...invariant, entry: target(invariant.entry) })),
  };
}
