// The concrete states that an initial structure stands for, and a proof that there is one.
import { interpret, tuples } from '../../../concrete/evaluate.js';
import { isBuiltIn } from '../../../model/diagram.js';
import { ACTIVE, type Model, type PlainStructure, SUMMARY } from '../../../model/model.js';
import { modelAxioms } from '../../../model/properties.js';
import { type Attempt, type Oracle, Uncertified } from '../discharge.js';
import { Script } from '../script.js';
import { and, apply, distinct, equal, implies, not, or, quantify, type Term } from '../term.js';
import { ModelState, overObjects, parametersOf } from './state.js';

/** How many objects a summary stands for, in each search. */
const COPIES = [1, 2, 3];

/** That the state is legal and embeds in the structure. `standsFor[i]` is the symbol of the preimage of object `i`. */
export function isInitial(
  model: Model,
  structure: PlainStructure,
  state: ModelState,
  standsFor: readonly string[],
): Term[] {
  const { size, value } = interpret(structure);
  const every = (arity: number, body: Term): Term => quantify('forall', overObjects(parametersOf(arity)), body);
  const among = (object: number, term: Term): Term => apply(standsFor[object], term);
  const objects = [...standsFor.keys()];
  const counts = objects.flatMap((object) => [
    every(1, implies(among(object, 'x'), and(...objects.slice(0, object).map((other) => not(among(other, 'x')))))),
    value(ACTIVE, [object]) === 1 ? quantify('exists', overObjects(['x']), among(object, 'x')) : 'true',
    value(SUMMARY, [object]) === 0
      ? every(2, implies(and(among(object, 'x'), among(object, 'y')), equal('x', 'y')))
      : 'true',
  ]);
  const values = model.predicates
    .filter(({ name }) => !isBuiltIn(name))
    .map(({ name, arity }) => {
      const holds = apply(state.symbol(name), ...parametersOf(arity));
      const where = (wanted: number): Term =>
        or(
          ...tuples(size, arity)
            .filter((tuple) => value(name, tuple) === wanted)
            .map((tuple) => and(...tuple.map((object, place) => among(object, parametersOf(arity)[place])))),
        );
      return every(arity, and(implies(where(1), holds), implies(where(0), not(holds))));
    });
  return [
    every(1, equal(state.exist(['x']), or(...objects.map((object) => among(object, 'x'))))),
    ...counts,
    ...values,
    ...modelAxioms(model).map((axiom) => state.must(axiom)),
  ];
}

/** A finite state whose core predicates are tables of `entry`s. Returns the formula that says it is initial. */
function finiteState(script: Script, model: Model, structure: PlainStructure, copies: number, entry: () => Term): Term {
  const { value } = interpret(structure);
  const groups = structure.objects.map((name, object) =>
    Array.from({ length: value(SUMMARY, [object]) === 0 ? 1 : copies }, () => script.declare(name, 'Object')),
  );
  const objects = groups.flatMap((group, image) => group.map((term) => ({ term, image })));
  const set = (name: string, terms: readonly Term[]): string =>
    script.define(name, 'Bool', or(...terms.map((term) => equal('x', term))), overObjects(['x']));
  script.assert(distinct(groups.flat()));
  const state = ModelState.of(script, model, set('is_object', groups.flat()), ({ name, arity }) => {
    const parameters = parametersOf(arity);
    const rows = tuples(objects.length, arity).map((indices) => {
      const tuple = indices.map((index) => objects[index]);
      const given = value(
        name,
        tuple.map(({ image }) => image),
      );
      const holds = given === 0.5 ? entry() : String(given === 1);
      return and(holds, ...tuple.map(({ term }, place) => equal(parameters[place], term)));
    });
    return script.define(name, 'Bool', or(...rows), overObjects(parameters));
  });
  const standsFor = groups.map((group, object) => set(`in_${structure.objects[object]}`, group));
  return and(...isInitial(model, structure, state, standsFor));
}

/** Finds a small initial state. The script then defines it, and assumes only that its objects differ. */
export async function* initialStateExists(model: Model, oracle: Oracle): AsyncGenerator<Attempt> {
  const newScript = (): Script => new Script('An initial state exists. The answer must be unsat.', 'UF', ['Object']);
  for (const copies of COPIES) {
    for (const structure of model.initial) {
      const search = newScript();
      const open: Term[] = [];
      const leaveOpen = (): Term => {
        const entry = search.declare('entry', 'Bool');
        open.push(entry);
        return entry;
      };
      search.assert(finiteState(search, model, structure, copies, leaveOpen));
      const answers = await oracle.satisfy(search, open);
      if (!answers) continue;
      const script = newScript();
      const initial = finiteState(script, model, structure, copies, () => String(answers.shift() === true));
      script.prove('this state is initial, and satisfies the properties and rules', initial);
      yield { script };
      return;
    }
  }
  throw new Uncertified('found no concrete initial state, so the proof may be vacuous');
}
