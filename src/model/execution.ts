// A claimed concrete run of a model: what a search or a solver proposes, and a replay checks.
import type { Edge, PlainStructure } from './model.js';

export interface Move {
  readonly edge: Edge;
  /** The objects chosen for the precondition's free variables. */
  readonly assignment: Readonly<Record<string, number>>;
  /**
   * The two-valued state after the move, which settles every update to 1/2. Objects keep their order, new
   * ones come last, removed ones close up. Only core predicates are read from it. The last move needs none
   * unless it fails in a late message.
   */
  readonly after?: PlainStructure;
}

/** Its last move is claimed to raise a message. */
export interface Execution {
  /** The index of the model's initial structure that `start` instantiates. */
  readonly initial: number;
  /** For each object of `start`, the object of that structure that stands for it. */
  readonly embedding: readonly number[];
  /** Two-valued. Only core predicates are read from it. */
  readonly start: PlainStructure;
  readonly moves: readonly Move[];
}
