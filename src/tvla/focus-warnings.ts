// Predicts whether TVLA may stop at a focus formula, where its property emitWarnings = false lets it go on.
import type { Formula } from '../model/formula.js';
import type { Model, Property } from '../model/model.js';
import { someSubformula } from '../model/traversal.js';

function conjuncts(formula: Formula): readonly Formula[] {
  if (formula.kind === 'exists') return conjuncts(formula.body);
  return formula.kind === 'and' ? formula.operands.flatMap(conjuncts) : [formula];
}

/** TVLA is sure to accept a binary literal if a unique predicate pins one end, directly or along functions. */
export function mayWarnOnFocus({ predicates, edges, settings }: Model): boolean {
  const properties = new Map(predicates.map((predicate) => [predicate.name, predicate.properties]));
  const has = (predicate: string, property: Property): boolean => !!properties.get(predicate)?.includes(property);
  const mayWarn = (formula: Formula): boolean => {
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
  return settings.focus && edges.some(({ action }) => action.focus.some(mayWarn));
}
