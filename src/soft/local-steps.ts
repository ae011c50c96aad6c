// Finds the steps that no other thread can observe, enable or disable.
import { cycleHeads, reachable } from './graph.js';
import {
  type Instruction,
  isPlace,
  type Label,
  locationAt,
  operands,
  type Place,
  type Program,
  successors,
  type Variable,
} from './program.js';

/**
 * The locations whose step is thread-local and always completes, less one on each cycle of such steps.
 * docs/language.md argues why these steps may be moved.
 */
export function localSteps(program: Program): Set<Label> {
  const { code } = program;
  const owned = ownedLocals(program);
  const withinStep = (label: Label): Label[] => (code[label].kind === 'location' ? [] : successors(code[label]));
  const following = new Map<Label, Label[]>();
  for (const location of program.operations.flatMap(({ locations }) => locations)) {
    const start = [locationAt(program, location).next];
    const step = [...reachable(start, withinStep)];
    // A loop inside a step may never end, which is a way to block.
    if (step.every((label) => isLocal(code[label], owned[label])) && cycleHeads(start, withinStep).size === 0) {
      following.set(
        location,
        step.filter((label) => code[label].kind === 'location'),
      );
    }
  }
  const local = [...following.keys()];
  const kept = cycleHeads(local, (location) => following.get(location) ?? []);
  return new Set(local.filter((location) => !kept.has(location)));
}

function isLocal(instruction: Instruction, owned: ReadonlySet<Variable>): boolean {
  if (['lock', 'unlock', 'insert', 'remove', 'block'].includes(instruction.kind)) return false;
  const isPrivate = (place: Place): boolean =>
    place.kind === 'variable'
      ? place.variable.scope === 'local'
      : place.base.kind === 'variable' && owned.has(place.base.variable);
  const places = operands(instruction).filter(isPlace);
  return places.every(isPrivate) && (!('target' in instruction) || isPrivate(instruction.target));
}

/** Before each instruction of an operation: the locals that, on every path, hold the only reference to a node. */
function ownedLocals({ code, operations }: Program): ReadonlySet<Variable>[] {
  const before: ReadonlySet<Variable>[] = [];
  const work = new Set(operations.map(({ entry }) => entry));
  for (const entry of work) before[entry] = new Set();
  for (const label of work) {
    work.delete(label);
    const after = ownedAfter(code[label], before[label]);
    for (const next of successors(code[label])) {
      const known: ReadonlySet<Variable> | undefined = before[next];
      const meet = known ? new Set([...known].filter((local) => after.has(local))) : after;
      if (meet.size === known?.size) continue;
      before[next] = meet;
      work.add(next);
    }
  }
  return before;
}

function ownedAfter(instruction: Instruction, before: ReadonlySet<Variable>): ReadonlySet<Variable> {
  const after = new Set(before);
  if (instruction.kind === 'assign' || instruction.kind === 'insert') {
    for (const copied of operands(instruction)) if (copied.kind === 'variable') after.delete(copied.variable);
  }
  if ('target' in instruction && instruction.target.kind === 'variable') {
    const { variable } = instruction.target;
    if (instruction.kind === 'allocate' && variable.scope === 'local') after.add(variable);
    else after.delete(variable);
  }
  return after;
}
