// The meaning of each instruction in first-order logic. It follows the interpreter, and shares no code with the compiler.
import type { Cell } from '../../../soft/compile/cells.js';
import { reachable } from '../../../soft/graph.js';
import {
  IDLE,
  type Instruction,
  isPlace,
  type Label,
  type Operation,
  type Place,
  type Program,
  showValue,
  successors,
  typeOfPlace,
  type Value,
  type Variable,
} from '../../../soft/program.js';
import { Uncertified } from '../discharge.js';
import { and, equal, not, or, type Sort, type Term } from '../term.js';
import { GhostList } from './ghost-list.js';
import type { Machine } from './machine.js';
import { sortOf } from './state.js';

/** What the program leaves open. */
export interface Choices {
  either(): Term;
  /** Execution blocks if the node is null or allocated. */
  newNode(): Term;
}

/** When execution ends in each way, if it neither fails nor blocks. */
export interface Exits {
  readonly finished: Term;
  readonly cuts: ReadonlyMap<Label, Term>;
}

function successorsInStep({ code }: Program, label: Label): Label[] {
  return code[label].kind === 'location' ? [] : successors(code[label]);
}

/** The instructions from `start` up to the cuts, each after all that lead to it. */
function inOrder(program: Program, start: Label, cuts: ReadonlySet<Label>): Label[] {
  const next = (label: Label): Label[] => successorsInStep(program, label).filter((each) => !cuts.has(each));
  const labels = reachable([start], next);
  const waiting = new Map<Label, number>();
  for (const label of [...labels].flatMap(next)) waiting.set(label, (waiting.get(label) ?? 0) + 1);
  const order = waiting.has(start) ? [] : [start];
  for (const label of order) {
    for (const successor of next(label)) {
      waiting.set(successor, (waiting.get(successor) ?? 0) - 1);
      if (waiting.get(successor) === 0) order.push(successor);
    }
  }
  if (order.length < labels.size) throw new Uncertified('a loop inside a step has no invariant');
  return order;
}

function sortOfValue(value: Value): Sort | undefined {
  if (isPlace(value)) return sortOf({ type: typeOfPlace(value) });
  return value.kind === 'bool' ? 'Bool' : undefined;
}

export class Execution {
  private readonly list?: GhostList;
  /** All the operation's instructions. */
  private readonly body: readonly Instruction[];

  /** `operation` is absent in `init` and in invariants. */
  constructor(
    private readonly machine: Machine,
    private readonly choices: Choices,
    private readonly operation?: Operation,
  ) {
    const { program, cells } = machine.world.compiled;
    const labels = reachable(operation ? [operation.entry] : [], (label) => successors(program.code[label]));
    this.body = [...labels].map((label) => program.code[label]);
    if (!program.spec) return;
    if (!cells.specification) throw new Uncertified('the specification has no ghost state');
    this.list = new GhostList(program.spec, cells.specification, machine);
  }

  /** The thread's locals are blank already: they start so, and each return clears what its operation wrote. */
  call(): void {
    const { machine, operation } = this;
    const { script, compiled } = machine.world;
    if (operation?.parameter) {
      const argument = script.declare('argument', 'Data');
      machine.assume(machine.world.isSet('Data', argument));
      machine.write(compiled.cells.of(operation.parameter), argument);
      const copy = compiled.cells.argumentCopies.get(operation);
      if (copy) machine.write(copy, argument);
    }
    if (this.body.some((each) => each.kind === 'return' && each.result?.kind === 'empty')) this.list?.watchForEmpty();
  }

  /** Runs from `start`, under the machine's guard, until the step ends or arrives at a cut. */
  run(start: Label, cuts: ReadonlySet<Label>): Exits {
    const { machine } = this;
    const { script, compiled } = machine.world;
    const arrivals = new Map([[start, machine.guard]]);
    const atCuts = new Map<Label, Term>();
    const finishes: Term[] = [];
    for (const label of inOrder(compiled.program, start, cuts)) {
      const instruction = compiled.program.code[label];
      machine.guard = script.abbreviate('reached', 'Bool', arrivals.get(label) ?? 'false');
      const jumps = this.execute(instruction);
      if (jumps.length === 0) finishes.push(machine.guard);
      for (const [target, condition] of jumps) {
        const table = cuts.has(target) ? atCuts : arrivals;
        table.set(target, or(table.get(target) ?? 'false', and(machine.guard, condition)));
      }
    }
    return { finished: script.abbreviate('finished', 'Bool', or(...finishes)), cuts: atCuts };
  }

  /** Returns where control goes, and when. */
  private execute(instruction: Instruction): [Label, Term][] {
    const { machine } = this;
    const { program, cells } = machine.world.compiled;
    switch (instruction.kind) {
      case 'branch': {
        const { left, right } = instruction;
        const sort = sortOfValue(left) ?? sortOfValue(right) ?? 'Node';
        const same = equal(this.value(left, sort), this.value(right, sort));
        return [
          [instruction.equal, same],
          [instruction.unequal, not(same)],
        ];
      }
      case 'choose': {
        const choice = this.choices.either();
        return [
          [instruction.first, choice],
          [instruction.second, not(choice)],
        ];
      }
      case 'location':
        this.moveTo(instruction.name);
        return [];
      case 'return':
        this.return(instruction.result);
        return [];
      case 'fail':
        machine.failIf('true', instruction.message);
        return [];
      case 'block':
        machine.assume('false');
        return [];
      case 'end':
        for (const local of program.init.locals) machine.clear(cells.of(local));
        return [];
      case 'assign':
        this.assign(
          instruction.target,
          this.value(instruction.value, sortOf({ type: typeOfPlace(instruction.target) })),
        );
        break;
      case 'allocate':
        this.assign(instruction.target, this.allocate(instruction.struct));
        break;
      case 'lock':
      case 'unlock':
        this.lockOrUnlock(instruction.lock, instruction.kind === 'lock');
        break;
      case 'insert':
        this.list?.insert(this.value(instruction.node, 'Node'), this.argument());
        break;
      case 'remove':
        this.list?.remove();
        break;
    }
    return [[instruction.next, 'true']];
  }

  private locate(place: Place): [cell: Cell, node: Term | undefined] {
    const { machine } = this;
    const { cells } = machine.world.compiled;
    if (place.kind === 'variable') return [cells.of(place.variable), undefined];
    const node = this.value(place.base, 'Node');
    machine.failIf(machine.isNull(node), `null dereference of ${showValue(place.base)}`);
    return [cells.of(place.field), node];
  }

  private value(value: Value, sort: Sort): Term {
    if (isPlace(value)) return this.machine.read(...this.locate(value));
    return value.kind === 'null' ? this.machine.world.blank(sort) : String(value.value);
  }

  private assign(target: Place, value: Term): void {
    const { machine } = this;
    const { owners, published } = machine.world.compiled.cells;
    const [cell, node] = this.locate(target);
    // No instruction reads these two ghosts, so they cannot hide a failure.
    const changer = this.operation && cell.type.kind === 'bool' ? owners.get(cell) : undefined;
    if (changer) {
      const changes = not(equal(machine.read(cell), value));
      machine.writeInEveryThread(changer, 'false', changes);
      machine.write(changer, 'true', undefined, changes);
    }
    if (sortOf(cell) === 'Node' && (target.kind === 'field' || target.variable.scope === 'shared'))
      machine.write(published, 'true', value, not(machine.isNull(value)));
    machine.write(cell, value, node);
  }

  private allocate(name: string): Term {
    const { machine } = this;
    const { structs, compiled } = machine.world;
    const node = this.choices.newNode();
    machine.nodes.add(node);
    machine.assume(and(not(machine.isNull(node)), not(machine.state.isAllocated(node))));
    for (const slot of structs)
      if (slot.struct === name) machine.state = machine.state.written(machine.guard, slot, node, 'true');
    for (const cell of compiled.cells.all) if (cell.scope === 'field') machine.clear(cell, node);
    return node;
  }

  /** A lock is a flag, and a flag in the thread that holds it. */
  private lockOrUnlock(variable: Variable, acquire: boolean): void {
    const { machine } = this;
    const { cells } = machine.world.compiled;
    const lock = cells.of(variable);
    const holds = cells.owners.get(lock);
    if (!holds || !this.operation) throw new Uncertified(`${variable.name} is locked or unlocked by no thread`);
    if (acquire) machine.assume(not(machine.read(lock)));
    else machine.failIf(not(machine.read(holds)), `unlock of ${variable.name}, which this thread does not hold`);
    machine.write(lock, String(acquire));
    machine.write(holds, String(acquire));
  }

  /** The value that the operation was called with. */
  private argument(): Term {
    const { machine, operation } = this;
    const { cells } = machine.world.compiled;
    const parameter = operation?.parameter;
    if (!parameter) return machine.world.blank('Data');
    const copy = cells.argumentCopies.get(operation);
    const assigns = (each: Instruction): boolean =>
      'target' in each && each.target.kind === 'variable' && each.target.variable === parameter;
    if (!copy && this.body.some(assigns)) throw new Uncertified(`the argument of ${operation.name} is not kept`);
    return machine.read(copy ?? cells.of(parameter));
  }

  private return(result: Extract<Instruction, { kind: 'return' }>['result']): void {
    const { machine, operation } = this;
    if (!operation) throw new Error('a return outside an operation');
    const { cells } = machine.world.compiled;
    const list = operation.parameter || operation.hasResult ? this.list : undefined;
    if (result?.kind === 'empty') list?.checkEmptyReturn();
    else {
      const value = result && this.value(result, 'Data');
      list?.checkReturn(value);
    }
    const removes = this.body.some(({ kind }) => kind === 'remove');
    const { done, result: taken, removed } = cells.specification ?? {};
    const ghosts = [done, ...(removes ? [taken, removed] : []), cells.argumentCopies.get(operation)];
    for (const cell of [...operation.locals.map((local) => cells.of(local)), ...ghosts]) if (cell) machine.clear(cell);
    this.moveTo(IDLE);
  }

  private moveTo(location: string): void {
    const { machine } = this;
    const { world } = machine;
    machine.state = machine.state.written(machine.guard, 'location', world.self, world.location(location));
  }
}
