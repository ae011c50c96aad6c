// What certification takes and gives.
import type { Candidate } from '../../model/candidate.js';
import type { PlainStructure } from '../../model/model.js';

/** A fixed point. Nothing in it is trusted. */
export interface Invariant {
  readonly members: readonly Candidate[];
  /** `unknown[object]` are the members not known to hold of that object. */
  structuresAt(node: string): { structure: PlainStructure; unknown: Candidate[][] }[];
}

export interface Obligation {
  /** Safe as a file name. */
  readonly name: string;
  readonly description: string;
  /** A whole SMT-LIB script. */
  readonly text: string;
  readonly answer: 'unsat' | 'sat' | 'unknown' | 'skipped';
}

export interface Certificate {
  readonly certified: boolean;
  readonly reason?: string;
  readonly obligations: Obligation[];
  /** The invariant in readable form, with all that was assumed. */
  readonly invariant: string;
}

export type Progress = (done: number, total: number) => void;
