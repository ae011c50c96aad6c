// The obligations of a `.tvp` model, with one invariant for each CFG node.
import { edgesBySource } from '../../../model/cfg.js';
import { isBuiltIn } from '../../../model/diagram.js';
import type { Formula } from '../../../model/formula.js';
import { ACTIVE, type Edge, type Model } from '../../../model/model.js';
import { modelAxioms } from '../../../model/properties.js';
import { showFormula } from '../../../model/show.js';
import { someSubformula } from '../../../model/traversal.js';
import { type Cases, casesAt } from '../cases.js';
import type { Invariant } from '../certificate.js';
import { showCases, showList, showVocabulary } from '../describe.js';
import { type Attempt, type Plan, type Task, Uncertified } from '../discharge.js';
import { initialStateExists } from './initial.js';
import { ModelScript, type Strategy } from './obligation.js';

/** The fastest first, and those that assume less before those that assume more. */
const STRATEGIES: readonly Strategy[] = [
  { depth: 0, provesAxioms: true },
  { depth: 1, provesAxioms: true },
  { depth: 2, provesAxioms: true },
  { depth: 2, provesAxioms: false },
  { provesAxioms: false },
];

function formulasOf(model: Model): Formula[] {
  return [
    ...modelAxioms(model),
    ...model.predicates.flatMap(({ definition }) => (definition ? [definition.body] : [])),
    ...model.edges.flatMap(({ action }) => [
      action.precondition,
      ...action.updates.map(({ body }) => body),
      ...[...action.messages, ...action.lateMessages].map(({ condition }) => condition),
    ]),
  ];
}

function checkEncodable(model: Model): void {
  if (formulasOf(model).some((formula) => someSubformula(formula, ({ kind }) => kind === 'closure')))
    throw new Uncertified('the model uses transitive closure, which first-order logic cannot express');
  for (const { name, allocation, retain, updates } of model.edges.map(({ action }) => action)) {
    if (allocation && allocation.kind !== 'one')
      throw new Uncertified(`${name} copies objects, which a certificate cannot express`);
    if (retain || updates.some(({ predicate }) => predicate === ACTIVE))
      throw new Uncertified(`${name} removes objects, which a certificate cannot express`);
  }
}

export function planModel(model: Model, invariant: Invariant): Plan {
  checkEncodable(model);
  const predicates = model.predicates.filter(({ name }) => !isBuiltIn(name));
  const known = new Map<string, Cases>();
  const at = (node: string): Cases => {
    const cases = known.get(node) ?? casesAt(invariant, node, predicates);
    known.set(node, cases);
    return cases;
  };

  const task = (
    name: string,
    description: string,
    from: Cases | undefined,
    prove: (script: ModelScript) => void,
  ): Task => ({
    name,
    description,
    *attempts(): Generator<Attempt> {
      for (const strategy of STRATEGIES) {
        const obligation = new ModelScript(model, description, from, strategy);
        prove(obligation);
        yield obligation;
      }
    },
  });
  const initiation = model.initial.map((structure, index) =>
    task('initial', `initial structure ${index + 1}`, undefined, (script) =>
      script.proveInitial(structure, at(model.entry)),
    ),
  );
  const preservation = ({ from, to, action }: Edge): Task =>
    task(`${from}_${action.name}`, `the edge ${from} ${action.name} ${to}`, at(from), (script) =>
      script.proveAction(action, at(to)),
    );
  return {
    tasks: [
      {
        name: 'initial_state_exists',
        description: 'the existence of an initial state',
        attempts: (oracle) => initialStateExists(model, oracle),
      },
      ...initiation,
      ...model.edges.map(preservation),
    ],
    hypotheses: () => {
      const obligation = new ModelScript(model, 'the entry', at(model.entry), STRATEGIES[0]);
      obligation.assume();
      return obligation.script;
    },
    invariant: [
      'An inductive invariant for structures of any size.',
      'The properties and rules are assumed of the initial states. Each action is proved to keep them,',
      'except as the last lines say.',
      '',
      ...showList('Properties and rules:', modelAxioms(model).map(showFormula)),
      ...showVocabulary(invariant, predicates),
      ...[...edgesBySource(model).keys()].flatMap((node) => showCases(`At ${node}`, at(node))),
    ],
  };
}
