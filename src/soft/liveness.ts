// Which locals may still be read.
import { isPlace, type Label, operands, type Program, rootOf, successors, type Variable } from './program.js';

/** Before each instruction: the locals that some path reads before it writes them. */
export function liveLocals({ code }: Program): readonly ReadonlySet<Variable>[] {
  const live = code.map(() => new Set<Variable>());
  const predecessors = code.map((): Label[] => []);
  const work: [Label, Variable][] = [];
  for (const [label, instruction] of code.entries()) {
    for (const next of successors(instruction)) predecessors[next].push(label);
    const read = operands(instruction).filter(isPlace);
    if ('target' in instruction && instruction.target.kind === 'field') read.push(instruction.target);
    for (const variable of read.map(rootOf)) if (variable.scope === 'local') work.push([label, variable]);
  }
  for (let item = work.pop(); item; item = work.pop()) {
    const [label, variable] = item;
    if (live[label].has(variable)) continue;
    live[label].add(variable);
    for (const previous of predecessors[label]) {
      const instruction = code[previous];
      const target = 'target' in instruction ? instruction.target : undefined;
      if (target?.kind !== 'variable' || target.variable !== variable) work.push([previous, variable]);
    }
  }
  return live;
}
