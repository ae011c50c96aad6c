// Checks a fixed point with Z3, as a first-order inductive invariant of any number of threads and any heap.
import type { ThreadVocabulary } from '../../model/candidate.js';
import type { Control } from '../../model/control.js';
import type { Model } from '../../model/model.js';
import type { Compiled } from '../../soft/compile/compile.js';
import type { Solver } from '../solver.js';
import type { Certificate, Invariant, Progress } from './certificate.js';

export type { Certificate, Invariant, Obligation } from './certificate.js';

const NOT_YET: Certificate = { certified: false, reason: 'not implemented yet', obligations: [], invariant: '' };

export async function certifyProgram(
  _compiled: Compiled,
  _invariant: Invariant,
  _options: { readonly threads?: number },
  _solver: Solver,
  _control: Control,
  _onProgress?: Progress,
): Promise<Certificate> {
  return NOT_YET;
}

export async function certifyModel(
  _model: Model,
  _threads: ThreadVocabulary | undefined,
  _invariant: Invariant,
  _solver: Solver,
  _control: Control,
  _onProgress?: Progress,
): Promise<Certificate> {
  return NOT_YET;
}
