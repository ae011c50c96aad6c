// Facts about a program that hold whatever the schedule.
import { reachable } from '../graph.js';
import { liveLocals } from '../liveness.js';
import { type Instruction, type Label, type Operation, type Program, successors, type Variable } from '../program.js';
import type { Cell, Cells } from './cells.js';

export function instructionsOf({ code }: Program, operation: Operation): Instruction[] {
  return [...reachable([operation.entry], (label) => successors(code[label]))]
    .sort((a, b) => a - b)
    .map((label) => code[label]);
}

export function assignedVariable(instruction: Instruction): Variable | undefined {
  return 'target' in instruction && instruction.target.kind === 'variable' ? instruction.target.variable : undefined;
}

/** The locals that can hold an unpublished node. All other variables and fields only ever hold published ones. */
export function owningLocals({ code }: Program): Set<Variable> {
  const isPrivate = (variable: Variable | undefined): variable is Variable =>
    variable?.scope === 'local' || variable?.scope === 'init';
  const owning = new Set(
    code
      .filter(({ kind }) => kind === 'allocate')
      .map(assignedVariable)
      .filter(isPrivate),
  );
  for (const source of owning) {
    for (const instruction of code) {
      const copies =
        instruction.kind === 'assign' && instruction.value.kind === 'variable' && instruction.value.variable === source;
      const target = assignedVariable(instruction);
      if (copies && isPrivate(target)) owning.add(target);
    }
  }
  return owning;
}

/** The instructions from which one of the given kind can be reached, or which can be reached from one. */
function around({ code }: Program, kind: Instruction['kind'], direction: 'before' | 'after'): Set<Label> {
  const neighbours = code.map((instruction): Label[] => (direction === 'after' ? successors(instruction) : []));
  if (direction === 'before')
    code.forEach((instruction, label) => {
      for (const next of successors(instruction)) neighbours[next].push(label);
    });
  return reachable(
    [...code.keys()].filter((label) => code[label].kind === kind),
    (label) => neighbours[label],
  );
}

/** The fields that are written after a mark, and so can disagree with the specification for a while. */
export function lateFields(program: Program): Set<Variable> {
  const late = [...around(program, 'insert', 'after'), ...around(program, 'remove', 'after')];
  return new Set(
    late
      .map((label) => program.code[label])
      .flatMap((each) => ('target' in each && each.target.kind === 'field' ? [each.target.field] : [])),
  );
}

/** Whether a local's value can still matter before an instruction, to the program or to the specification. */
export function liveness(program: Program, cells: Cells): (cell: Cell, label: Label) => boolean {
  const live = liveLocals(program);
  const [inserting, removed] = [around(program, 'insert', 'before'), around(program, 'remove', 'after')];
  const argumentCells = new Set(program.operations.map((operation) => cells.argument(operation)));
  return (cell, label) => {
    if (argumentCells.has(cell) && inserting.has(label)) return true;
    if (cell === cells.specification?.result || cell === cells.specification?.removed) return removed.has(label);
    return cell.variable ? live[label].has(cell.variable) : !argumentCells.has(cell);
  };
}
