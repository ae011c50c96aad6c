// Restricted interleaving: fuses each thread-local step into the step before it.
import { splitName } from '../model/candidate.js';
import { link } from './graph.js';
import { localSteps } from './local-steps.js';
import { type Label, locationAt, type Program } from './program.js';

/** It fails exactly when `program` does. Soft invariants of the removed locations are dropped with them. */
export function restrictInterleaving(program: Program): Program {
  const fused = localSteps(program);
  const names = new Set([...fused].map((label) => locationAt(program, label).name));
  const skipFused = (label: Label): Label => {
    let target = label;
    while (fused.has(target)) target = locationAt(program, target).next;
    return target;
  };
  const restricted = {
    ...program,
    operations: program.operations.map((operation) => ({
      ...operation,
      locations: operation.locations.filter((label) => !fused.has(label)),
    })),
    soft: program.soft.filter(({ name }) => !names.has(splitName(name).args[0])),
    unrestricted: program.unrestricted ?? program,
  };
  return link(restricted, (label) => program.code[label], skipFused);
}
