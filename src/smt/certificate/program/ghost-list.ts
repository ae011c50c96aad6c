// The sequential stack or queue, and the checks of linearizability.
//
// The specification is a sequence of entries (node, value). Here it is laid over its nodes: `listed` holds of exactly
// those, `first` is the next to be removed, `next` leads on in that order and ends in null, `last` is the final one,
// and `value` holds the values. That is so at the start, when all is blank. Only `insert` and `remove` write to a listed
// node or to the two ends, and each keeps it so, given that an inserted node is neither null nor listed; either is a
// failure. So in every run the list is the sequence, whatever the program does to its own fields, and each check
// below is the interpreter's check. The argument is by induction on the run and needs nothing from the invariant.
import type { SpecificationCells } from '../../../soft/compile/cells.js';
import { Uncertified } from '../discharge.js';
import { equal, not, type Term } from '../term.js';
import type { Machine } from './machine.js';

export class GhostList {
  constructor(
    private readonly kind: 'stack' | 'queue',
    private readonly cells: SpecificationCells,
    private readonly machine: Machine,
  ) {}

  /** At the call of an operation that can return `empty`. No other reads the flag. */
  watchForEmpty(): void {
    const { cells, machine } = this;
    if (cells.sawEmpty) machine.write(cells.sawEmpty, machine.isNull(machine.read(cells.first)));
  }

  insert(node: Term, argument: Term): void {
    const { machine } = this;
    const { first, last, next, value, listed } = this.cells;
    this.linearize();
    machine.failIf(machine.isNull(node), 'the mark names null');
    machine.failIf(machine.read(listed, node), `the marked node is already in the ${this.kind}`);
    const front = machine.read(first);
    const empty = machine.isNull(front);
    if (this.kind === 'stack') {
      machine.write(next, front, node);
      machine.write(first, node);
      if (last) machine.write(last, node, undefined, empty);
    } else {
      if (!last) throw new Uncertified('the ghost queue has no last node');
      machine.clear(next, node);
      machine.write(next, node, machine.read(last), not(empty));
      machine.write(first, node, undefined, empty);
      machine.write(last, node);
    }
    machine.state = machine.state.ranked(machine.guard, node, this.kind === 'stack' ? 'first' : 'last');
    machine.write(value, argument, node);
    machine.write(listed, 'true', node);
  }

  remove(): void {
    const { machine } = this;
    const { first, last, next, value, listed, retired, removed, result, sawEmpty } = this.cells;
    this.linearize();
    const node = machine.read(first);
    machine.failIf(machine.isNull(node), `it removes from an empty ${this.kind}`);
    const rest = machine.read(next, node);
    machine.write(result, machine.read(value, node));
    machine.write(first, rest);
    if (last) machine.clear(last, undefined, machine.isNull(rest));
    if (sawEmpty) machine.writeInEveryThread(sawEmpty, 'true', machine.isNull(rest));
    for (const cell of [next, value, listed]) machine.clear(cell, node);
    if (retired) machine.write(retired, 'true', node);
    if (!removed) return;
    // A node may be inserted again. It then belongs to the thread that removed it last.
    machine.clearInEveryThread(removed, node);
    machine.write(removed, node);
  }

  checkReturn(value: Term | undefined): void {
    const { cells, machine } = this;
    machine.failIf(not(machine.read(cells.done)), 'it returns without having linearized');
    if (value !== undefined)
      machine.failIf(not(equal(value, machine.read(cells.result))), `it returns what the ${this.kind} did not remove`);
  }

  checkEmptyReturn(): void {
    const { cells, machine } = this;
    machine.failIf(machine.read(cells.done), 'it returns empty after it has linearized');
    const sawEmpty = cells.sawEmpty ? machine.read(cells.sawEmpty) : 'false';
    machine.failIf(not(sawEmpty), `it returns empty, but the ${this.kind} never was`);
  }

  private linearize(): void {
    const { cells, machine } = this;
    machine.failIf(machine.read(cells.done), 'it linearizes a second time');
    machine.write(cells.done, 'true');
  }
}
