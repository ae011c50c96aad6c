// Small concrete instances of a model, for search and sampling.
import type { ThreadVocabulary } from '../model/candidate.js';
import type { Start, Stepper } from './stepper.js';

export interface Instance {
  /** The objects that a summary of threads stands for, and that any other summary does. */
  readonly threads: number;
  readonly others: number;
  /** The objects that a run may allocate. */
  readonly allocations: number;
}

export function startsOf(stepper: Stepper, instance: Instance, threads: ThreadVocabulary | undefined): Start[] {
  return stepper.starts(({ facts }, object) =>
    facts.some(({ predicate, tuple }) => predicate === threads?.threadType && tuple[0] === object)
      ? instance.threads
      : instance.others,
  );
}
