// The search's interpreter. It only proposes failures: the plain interpreter decides.
import type { Label, Operation } from '../../../soft/program.js';
import { type Chooser, fuelFor } from '../choices.js';
import {
  AT,
  type Code,
  type Layout,
  LINEARIZED,
  NEVER_EMPTY,
  type Operand,
  SPEC,
  SPEC_NEXT,
  SPEC_VALUE,
  VALUE,
} from './layout.js';

export type Stop = 'done' | 'blocked' | 'failed';

const NULL_DEREFERENCE = -1;

/**
 * A turn is a thread's local steps together with its next visible step or return. Putting local steps off like
 * this loses no failure and makes no shortest one longer.
 */
export class Machine {
  readonly memory: Int32Array;
  /** The cells in use. */
  size = 0;
  /** The steps of the last turn. */
  steps = 0;
  /** The instructions run so far. */
  work = 0;
  private frame = 0;
  private readonly fuel: number;
  private readonly heap: number;

  /** A turn that takes the heap past `capacity` nodes, garbage included, blocks. */
  constructor(
    private readonly layout: Layout,
    threads: number,
    capacity: number,
  ) {
    this.heap = layout.heapStart(threads);
    this.memory = new Int32Array(this.heap + capacity * layout.nodeSize);
    this.fuel = fuelFor(layout.program);
  }

  /** `operation` and `argument` are for an idle thread. */
  turn(thread: number, operation: Operation | undefined, argument: number, chooser: Chooser): Stop {
    const { memory, layout } = this;
    const { spec, invariants } = layout.program;
    const frame = layout.globals + thread * layout.frameSize;
    this.frame = frame;
    this.steps = 1;
    let stop: Stop;
    if (operation) {
      if (operation.parameter) memory[frame + layout.offset(operation.parameter)] = argument;
      if (spec) memory[frame + VALUE] = argument;
      if (operation.hasResult && memory[SPEC] !== 0) memory[frame + NEVER_EMPTY] = 1;
      stop = this.run(operation.entry, true, chooser);
    } else {
      const location = layout.code[memory[frame + AT] - 1];
      stop = this.run(location.next, location.local, chooser);
    }
    for (let index = 0; index < invariants.length && stop === 'done'; index++) {
      stop = this.run(invariants[index].entry, false, chooser);
    }
    return stop;
  }

  private address({ inFrame, offset, path }: Operand): number {
    let address = inFrame ? this.frame + offset : offset;
    for (let index = 0; index < path.length; index++) {
      const node = this.memory[address];
      if (node === 0) return NULL_DEREFERENCE;
      address = node + path[index];
    }
    return address;
  }

  private run(entry: Label, startsLocal: boolean, chooser: Chooser): Stop {
    const { memory } = this;
    const { code } = this.layout;
    const limit = this.work + this.fuel;
    let local = startsLocal;
    let label = entry;
    // More instructions than the program has, with no change and no choice among them, is a busy wait.
    for (let changed = this.work; this.work < limit && this.work - changed <= code.length; this.work++) {
      const instruction = code[label];
      const a = this.address(instruction.a);
      const b = this.address(instruction.b);
      if (a === NULL_DEREFERENCE || b === NULL_DEREFERENCE) return 'failed';
      let { next } = instruction;
      switch (instruction.kind) {
        case 'location':
          if (!local) return this.leave(instruction, label + 1);
          local = instruction.local;
          this.steps++;
          break;
        case 'assign':
          if (memory[a] !== memory[b]) changed = this.work;
          memory[a] = memory[b];
          break;
        case 'branch':
          if (memory[a] !== memory[b]) next = instruction.otherwise;
          break;
        case 'choose': {
          const choice = chooser.next();
          if (choice === undefined) return 'blocked';
          if (!choice) next = instruction.otherwise;
          changed = this.work;
          break;
        }
        default: {
          const stop = this.effect(instruction, a, b);
          if (stop) return stop;
          changed = this.work;
        }
      }
      label = next;
    }
    return 'blocked';
  }

  /** Nothing, when the step goes on. */
  private effect(instruction: Code, a: number, b: number): Stop | undefined {
    const { memory } = this;
    switch (instruction.kind) {
      case 'allocate': {
        const end = this.size + this.layout.nodeSize;
        if (end > memory.length) return 'blocked';
        memory.fill(0, this.size, end);
        memory[a] = this.size;
        this.size = end;
        return undefined;
      }
      case 'lock':
        if (memory[a] !== 0) return 'blocked';
        memory[a] = memory[b] = 1;
        return undefined;
      case 'unlock':
        if (memory[b] === 0) return 'failed';
        memory[a] = memory[b] = 0;
        return undefined;
      case 'insert':
        return this.insert(memory[a]);
      case 'remove':
        return this.remove();
      case 'return':
      case 'return-empty':
      case 'return-value':
        return this.layout.program.spec && !this.mayReturn(instruction, memory[a])
          ? 'failed'
          : this.leave(instruction, 0);
      case 'fail':
        return 'failed';
      case 'block':
        return 'blocked';
      default:
        return 'done';
    }
  }

  private leave({ dead }: Code, at: number): Stop {
    for (let index = 0; index < dead.length; index++) this.memory[this.frame + dead[index]] = 0;
    this.memory[this.frame + AT] = at;
    return 'done';
  }

  private insert(node: number): Stop | undefined {
    const { memory, frame } = this;
    if (memory[frame + LINEARIZED] !== 0 || node === 0 || memory[node + SPEC_VALUE] !== 0) return 'failed';
    let link = SPEC;
    if (this.layout.program.spec === 'queue') while (memory[link] !== 0) link = memory[link] + SPEC_NEXT;
    memory[node + SPEC_NEXT] = memory[link];
    memory[link] = node;
    memory[node + SPEC_VALUE] = memory[frame + VALUE];
    memory[frame + VALUE] = 0;
    memory[frame + LINEARIZED] = 1;
    return undefined;
  }

  private remove(): Stop | undefined {
    const { memory, frame, layout } = this;
    const node = memory[SPEC];
    if (memory[frame + LINEARIZED] !== 0 || node === 0) return 'failed';
    memory[SPEC] = memory[node + SPEC_NEXT];
    memory[frame + VALUE] = memory[node + SPEC_VALUE];
    memory[frame + LINEARIZED] = 1;
    memory[node + SPEC_NEXT] = memory[node + SPEC_VALUE] = memory[frame + NEVER_EMPTY] = 0;
    if (memory[SPEC] !== 0) return undefined;
    for (let other = layout.globals; other < this.heap; other += layout.frameSize) memory[other + NEVER_EMPTY] = 0;
    return undefined;
  }

  private mayReturn({ kind }: Code, result: number): boolean {
    const { memory, frame } = this;
    const linearized = memory[frame + LINEARIZED] !== 0;
    if (kind === 'return-empty') return !linearized && memory[frame + NEVER_EMPTY] === 0;
    if (kind === 'return-value') return linearized && result === memory[frame + VALUE];
    return memory[frame + VALUE] === 0;
  }
}
