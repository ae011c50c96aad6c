// Gives each operation its own copy of the pointers that it shares with another. Behaviour is the same, since a
// return clears the locals, but the abstraction no longer confuses the two roles of one name.
import { reachable } from './graph.js';
import {
  type Instruction,
  isPlace,
  type Place,
  type Program,
  successors,
  type Value,
  type Variable,
} from './program.js';

function withVariables(instruction: Instruction, copies: ReadonlyMap<Variable, Variable>): Instruction {
  const place = (each: Place): Place =>
    each.kind === 'field'
      ? { ...each, base: place(each.base) }
      : { ...each, variable: copies.get(each.variable) ?? each.variable };
  const value = (each: Value): Value => (isPlace(each) ? place(each) : each);
  switch (instruction.kind) {
    case 'assign':
      return { ...instruction, target: place(instruction.target), value: value(instruction.value) };
    case 'allocate':
      return { ...instruction, target: place(instruction.target) };
    case 'branch':
      return { ...instruction, left: value(instruction.left), right: value(instruction.right) };
    case 'insert':
      return { ...instruction, node: value(instruction.node) };
    case 'return':
      return instruction.result && instruction.result.kind !== 'empty'
        ? { ...instruction, result: value(instruction.result) }
        : instruction;
    default:
      return instruction;
  }
}

/** The first operation that uses a name keeps it. In a later one, `a` is called `a_operation` in predicates. */
export function separateLocals(program: Program): Program {
  const code = [...program.code];
  const used = new Set<Variable>();
  const operations = program.operations.map((operation) => {
    const shared = operation.locals.filter(
      (local) => local.type.kind === 'pointer' && local !== operation.parameter && used.has(local),
    );
    const copies = new Map(shared.map((local) => [local, { ...local, alias: `${local.name}_${operation.name}` }]));
    for (const local of operation.locals) used.add(local);
    for (const label of reachable([operation.entry], (each) => successors(code[each])))
      code[label] = withVariables(code[label], copies);
    return { ...operation, locals: operation.locals.map((local) => copies.get(local) ?? local) };
  });
  return { ...program, code, operations };
}
