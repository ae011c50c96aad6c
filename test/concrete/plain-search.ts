// Breadth-first search on the plain interpreter, with no reduction: the reference for the fast search.
import { stateKey } from '../../src/concrete/program/state-key.js';
import { initialStates, type Outcome, successors } from '../../src/concrete/program/step.js';
import type { Program } from '../../src/soft/program.js';

/** The steps of a shortest failure, if it was reached, and the depth to which all executions were tried. */
export function plainSearch(program: Program, threads: number, states: number): { shortest?: number; depth: number } {
  const seen = new Set<string>();
  const isNew = ({ state }: Outcome): boolean => seen.size < seen.add(stateKey(program, state)).size;
  let level = initialStates(program, threads);
  for (let depth = 0; ; depth++) {
    if (level.some(({ failure }) => failure)) return { shortest: depth, depth };
    level = level.filter(isNew);
    if (level.length === 0 || seen.size > states) return { depth };
    level = level.flatMap(({ state }) => successors(program, state));
  }
}
