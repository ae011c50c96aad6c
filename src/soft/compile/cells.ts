// The storage of a program and of its ghost state, one core predicate each.
import { BUILT_IN } from '../../model/model.js';
import { freshName } from '../../model/traversal.js';
import type { Operation, Program, Type, Variable } from '../program.js';

/** A local is a field of its thread. The locals of `init` are global, since it runs alone. */
export interface Cell {
  /** Its predicate. */
  readonly name: string;
  /** How thread predicates spell it. A field keeps its own name even where a local has the same. */
  readonly label: string;
  readonly scope: 'global' | 'local' | 'field';
  /** `any` is a ghost pointer to nodes of any struct. */
  readonly type: Type | { readonly kind: 'any' };
  /** Absent for ghost state. */
  readonly variable?: Variable;
}

/** The specification is a ghost list laid over the nodes that the marks name. */
export interface SpecificationCells {
  readonly first: Cell;
  /** A stack needs it only to tell its bottom node from the others. */
  readonly last?: Cell;
  readonly next: Cell;
  readonly value: Cell;
  readonly listed: Cell;
  /** The node was in the list once. */
  readonly retired?: Cell;
  /** The node that the operation's removal took, until another thread removes it again. No two threads have the same. */
  readonly removed?: Cell;
  /** The operation has linearized. */
  readonly done: Cell;
  /** The value that the operation's removal took. */
  readonly result: Cell;
  /** The list was empty at some time since the thread's last call of an operation that can return `empty`. */
  readonly sawEmpty?: Cell;
}

export const isFlag = ({ type }: Cell): boolean => type.kind === 'bool' || type.kind === 'lock';
export const isPointer = ({ type }: Cell): boolean => type.kind === 'pointer' || type.kind === 'any';

export class Cells {
  readonly all: Cell[] = [];
  readonly threadType: string;
  readonly dataType: string;
  readonly running: string;
  /** Marks the argument that a call is about to take. */
  readonly chosen: string;
  /** The node has been stored in a shared variable or a field. Until then only one thread can reach it. */
  readonly published: Cell;
  readonly specification?: SpecificationCells;
  /** For a lock, its holder; for a shared Boolean, the thread that changed it last. At most one thread has each. */
  readonly owners = new Map<Cell, Cell>();
  /** For a parameter that its operation reassigns, a copy of the argument. */
  readonly argumentCopies = new Map<Operation, Cell>();
  readonly structTypes = new Map<string, string>();
  private readonly byVariable = new Map<Variable, Cell>();
  private readonly taken = new Set(BUILT_IN.map(({ name }) => name));

  /** `fine` adds ghost state that tells more nodes apart. */
  constructor(program: Program, reassignsParameter: (operation: Operation) => boolean, fine: boolean) {
    const { shared, operations, structs, init, spec, code } = program;
    const variables = [
      ...shared,
      ...operations.flatMap(({ locals }) => locals),
      ...structs.flatMap(({ fields }) => fields),
      ...init.locals,
    ];
    for (const variable of new Set(variables)) {
      const scope = variable.scope === 'local' || variable.scope === 'field' ? variable.scope : 'global';
      const name = this.reserve(
        variable.alias ?? (this.taken.has(variable.name) ? `${variable.name}_${variable.scope}` : variable.name),
      );
      const cell = {
        name,
        label: scope === 'field' ? variable.name : name,
        scope,
        type: variable.type,
        variable,
      } as const;
      this.byVariable.set(variable, cell);
      this.all.push(cell);
    }
    this.threadType = this.reserve('is_thread');
    this.dataType = this.reserve('is_data');
    this.running = this.reserve('running');
    this.chosen = this.reserve('chosen');
    for (const { name } of structs) this.structTypes.set(name, this.reserve(`is_${name}`));
    this.published = this.ghost('published', 'field', 'bool');
    for (const cell of shared.map((variable) => this.of(variable)).filter(isFlag)) {
      this.owners.set(
        cell,
        this.ghost(`${cell.type.kind === 'lock' ? 'holds' : 'changed'}[${cell.name}]`, 'local', 'bool'),
      );
    }
    if (!spec) return;
    const returnsEmpty = code.some(
      (instruction) => instruction.kind === 'return' && instruction.result?.kind === 'empty',
    );
    this.specification = {
      first: this.ghost('SFirst', 'global', 'any'),
      last: spec === 'queue' || fine ? this.ghost('SLast', 'global', 'any') : undefined,
      next: this.ghost('snext', 'field', 'any'),
      value: this.ghost('sval', 'field', 'data'),
      listed: this.ghost('listed', 'field', 'bool'),
      retired: fine ? this.ghost('retired', 'field', 'bool') : undefined,
      removed: fine ? this.ghost('removed', 'local', 'any') : undefined,
      done: this.ghost('done', 'local', 'bool'),
      result: this.ghost('result', 'local', 'data'),
      sawEmpty: returnsEmpty ? this.ghost('saw_empty', 'local', 'bool') : undefined,
    };
    const reassigning = operations.filter(reassignsParameter);
    const copy = reassigning.length > 0 ? this.ghost('argument', 'local', 'data') : undefined;
    for (const operation of reassigning) if (copy) this.argumentCopies.set(operation, copy);
  }

  of(variable: Variable): Cell {
    const cell = this.byVariable.get(variable);
    if (!cell) throw new Error(`variable ${variable.name} is not declared`);
    return cell;
  }

  /** With the ghost pointers and values that the operation sets. */
  localsOf(operation: Operation): Cell[] {
    const { result, removed } = this.specification ?? {};
    const ghosts = operation.hasResult ? [result, removed] : [this.argumentCopies.get(operation)];
    return [...operation.locals.map((local) => this.of(local)), ...ghosts.filter((ghost) => ghost !== undefined)];
  }

  /** The cell that holds the operation's argument throughout. */
  argument(operation: Operation): Cell | undefined {
    return this.argumentCopies.get(operation) ?? (operation.parameter && this.of(operation.parameter));
  }

  /** A predicate name that nothing else has. */
  reserve(wanted: string): string {
    const name = freshName(wanted, (other) => this.taken.has(other));
    this.taken.add(name);
    return name;
  }

  private ghost(wanted: string, scope: Cell['scope'], kind: 'bool' | 'data' | 'any'): Cell {
    const name = this.reserve(wanted);
    const cell = { name, label: name, scope, type: { kind } };
    this.all.push(cell);
    return cell;
  }
}
