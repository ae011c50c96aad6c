// Lays a program's state out as one array of integers, and translates its instructions to offsets in that array.
import { liveLocals } from '../../../soft/liveness.js';
import { localSteps } from '../../../soft/local-steps.js';
import {
  type Instruction,
  type Label,
  type Program,
  successors,
  type Value,
  type Variable,
} from '../../../soft/program.js';
import { comparesData } from '../step.js';

/*
 * The array holds the globals, then a frame for each thread, then the nodes. A cell tells its own type: 0 is null
 * or false, 1 is true, a greater number is the address of a node, and a negative number is a data value.
 */

/** Globals. The first two hold their own addresses, so that constants are read like variables. */
const [ZERO, ONE] = [0, 1];
/** The node whose value the specification removes next. */
export const SPEC = 2;
const FIRST_SHARED = 3;

/** A frame: the label of its location plus 1, or 0 when idle. The only cell that does not tell its type. */
export const AT = 0;
/** A frame: the argument until it is inserted, or the removed value. */
export const VALUE = 1;
export const LINEARIZED = 2;
/** A frame: set in a removal, until the specification is empty. */
export const NEVER_EMPTY = 3;
const FIRST_LOCAL = 4;

/** A node in the specification: the node after it, and its value. */
export const [SPEC_NEXT, SPEC_VALUE] = [0, 1];

export interface Operand {
  readonly inFrame: boolean;
  readonly offset: number;
  /** The offsets of the fields to follow. */
  readonly path: readonly number[];
}

/** Every instruction has this one shape, which keeps the machine's loop fast. */
export interface Code {
  readonly kind: Instruction['kind'] | 'return-empty' | 'return-value';
  /** The target, the left side, the node, the result, or a lock's global. */
  readonly a: Operand;
  /** The value, the right side, or a lock's cell in the frame, which says that this thread holds it. */
  readonly b: Operand;
  readonly next: Label;
  readonly otherwise: Label;
  /** Of a location: whether its step is thread-local. */
  readonly local: boolean;
  /** Of a location or return: the cells of the frame that will not be read again. */
  readonly dead: readonly number[];
}

export class Layout {
  readonly globals: number;
  readonly frameSize: number;
  readonly nodeSize: number;
  readonly code: readonly Code[];
  readonly repeats: boolean;
  readonly chooses: boolean;
  private readonly offsets = new Map<Variable, number>();
  private readonly locals: readonly Variable[];
  private readonly locks: readonly Variable[];

  constructor(readonly program: Program) {
    this.locals = [...new Set(program.operations.flatMap(({ locals }) => locals))];
    this.locks = program.shared.filter(({ type }) => type.kind === 'lock');
    this.globals = this.place(program.shared, FIRST_SHARED);
    this.frameSize = this.place(this.locals, FIRST_LOCAL) + this.locks.length;
    const fields = new Set(program.structs.flatMap(({ fields }) => fields));
    this.nodeSize = Math.max(1, this.place(fields, program.spec ? SPEC_VALUE + 1 : 0));
    this.repeats = comparesData(program);
    this.chooses = program.code.some(({ kind }) => kind === 'choose');
    const [live, local] = [liveLocals(program), localSteps(program)];
    this.code = program.code.map((instruction, label) => this.translate(instruction, local.has(label), live[label]));
  }

  /** The locals of `init` have no cell: it runs only on the plain interpreter. */
  offset(variable: Variable): number {
    return this.offsets.get(variable) ?? ZERO;
  }

  heapStart(threads: number): number {
    return this.globals + threads * this.frameSize;
  }

  private place(variables: Iterable<Variable>, first: number): number {
    let offset = first;
    for (const variable of variables) this.offsets.set(variable, offset++);
    return offset;
  }

  private operand(value: Value): Operand {
    if (value.kind === 'field') {
      const { inFrame, offset, path } = this.operand(value.base);
      return { inFrame, offset, path: [...path, this.offset(value.field)] };
    }
    if (value.kind === 'variable') {
      return { inFrame: value.variable.scope === 'local', offset: this.offset(value.variable), path: [] };
    }
    return { inFrame: false, offset: value.kind === 'bool' && value.value ? ONE : ZERO, path: [] };
  }

  private operands(instruction: Instruction): Operand[] {
    switch (instruction.kind) {
      case 'assign':
        return [this.operand(instruction.target), this.operand(instruction.value)];
      case 'allocate':
        return [this.operand(instruction.target)];
      case 'branch':
        return [this.operand(instruction.left), this.operand(instruction.right)];
      case 'insert':
        return [this.operand(instruction.node)];
      case 'return':
        return instruction.result && instruction.result.kind !== 'empty' ? [this.operand(instruction.result)] : [];
      case 'lock':
      case 'unlock': {
        const offset = FIRST_LOCAL + this.locals.length + this.locks.indexOf(instruction.lock);
        return [this.operand({ kind: 'variable', variable: instruction.lock }), { inFrame: true, offset, path: [] }];
      }
      default:
        return [];
    }
  }

  private translate(instruction: Instruction, local: boolean, live: ReadonlySet<Variable>): Code {
    const none = this.operand({ kind: 'null' });
    const [a = none, b = none] = this.operands(instruction);
    const [next = 0, otherwise = 0] = successors(instruction);
    let kind: Code['kind'] = instruction.kind;
    let dead: number[] = [];
    if (instruction.kind === 'location') {
      dead = this.locals.filter((variable) => !live.has(variable)).map((variable) => this.offset(variable));
    } else if (instruction.kind === 'return') {
      dead = Array.from({ length: FIRST_LOCAL + this.locals.length }, (_, offset) => offset);
      if (instruction.result) kind = instruction.result.kind === 'empty' ? 'return-empty' : 'return-value';
    }
    return { kind, a, b, next, otherwise, local, dead };
  }
}
