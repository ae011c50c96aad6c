// Sound models at which TVLA stops all the same, and how an export steers it past them.
import { FALSE, type Formula } from '../model/formula.js';
import { ACTIVE, type Model, type Property } from '../model/model.js';
import { someSubformula } from '../model/traversal.js';

function conjuncts(formula: Formula): readonly Formula[] {
  if (formula.kind === 'exists') return conjuncts(formula.body);
  return formula.kind === 'and' ? formula.operands.flatMap(conjuncts) : [formula];
}

/** The lines of a .properties file without which TVLA might refuse one of the model's focus formulas. */
export function focusPropertyLines({ predicates, edges, settings }: Model): string[] {
  const properties = new Map(predicates.map((predicate) => [predicate.name, predicate.properties]));
  const has = (predicate: string, property: Property): boolean => !!properties.get(predicate)?.includes(property);
  // A binary literal is safe if a unique predicate pins one end, directly or along functions.
  const unpinned = (formula: Formula): boolean => {
    const atoms = conjuncts(formula).filter((conjunct) => conjunct.kind === 'atom');
    const pinned = new Set(atoms.filter(({ predicate }) => has(predicate, 'unique')).map(({ args }) => args[0]));
    for (const variable of pinned) {
      for (const { predicate, args } of atoms) {
        if (args[0] === variable && has(predicate, 'function')) pinned.add(args[1]);
        if (args[1] === variable && has(predicate, 'invfunction')) pinned.add(args[0]);
      }
    }
    return someSubformula(
      formula,
      (part) => part.kind === 'atom' && part.args.length === 2 && !part.args.some((name) => pinned.has(name)),
    );
  };
  const compares = (formula: Formula): boolean => someSubformula(formula, ({ kind }) => kind === 'equal');
  const formulas = settings.focus ? edges.flatMap(({ action }) => action.focus) : [];
  return [
    ...(formulas.some(unpinned) ? ['tvla.emitWarnings = false'] : []),
    ...(formulas.some(compares) ? ['tvla.terse = true'] : []),
  ];
}

export function mayHaveInactiveObjects({ edges, initial }: Model): boolean {
  return (
    initial.some(({ facts }) => facts.some(({ predicate }) => predicate === ACTIVE)) ||
    edges.some(
      ({ action: { allocation, retain, updates } }) =>
        retain || (allocation && allocation.kind !== 'one') || updates.some(({ predicate }) => predicate === ACTIVE),
    )
  );
}

/** Among maybe-active objects, TVLA crashes on a universal conjunct of a precondition, but not on a disjunction. */
export function shieldUniversals(precondition: Formula): Formula {
  const universal = (part: Formula): boolean =>
    part.kind === 'forall' || (part.kind === 'not' && part.body.kind === 'exists');
  if (precondition.kind === 'and') return { kind: 'and', operands: precondition.operands.map(shieldUniversals) };
  if (precondition.kind === 'or' || !someSubformula(precondition, universal)) return precondition;
  return { kind: 'or', operands: [precondition, FALSE] };
}
