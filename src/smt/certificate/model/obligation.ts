// The scripts of a `.tvp` model: one for each initial structure, and one for each edge of the CFG.
import { isCore } from '../../../concrete/state.js';
import { exists, type Formula, isConstant } from '../../../model/formula.js';
import type { Action, Message, Model, PlainStructure, Update } from '../../../model/model.js';
import { modelAxioms } from '../../../model/properties.js';
import { showFormula } from '../../../model/show.js';
import { freeVariables, predicatesOf, someSubformula } from '../../../model/traversal.js';
import type { Cases } from '../cases.js';
import { Embedding } from '../embedding.js';
import { Script, type Universal } from '../script.js';
import { and, apply, type Binding, implies, not, quantify, type Term } from '../term.js';
import { isInitial } from './initial.js';
import { type Assignment, anyRelation, bind, ModelState, overObjects, parametersOf } from './state.js';

function closed({ symbol, sorts }: Universal): Term {
  const bindings = sorts.map((sort, index): Binding => [`x${index + 1}`, sort]);
  return quantify('forall', bindings, apply(symbol, ...bindings.map(([variable]) => variable)));
}

const isFreeChoice = ({ body }: Update): boolean => someSubformula(body, (part) => isConstant(part, 0.5));

export class ModelScript {
  readonly script: Script;
  /** What was taken for granted of the state after the action. */
  readonly assumed: string[] = [];
  private readonly embedding: Embedding;
  private readonly before: ModelState;

  constructor(
    private readonly model: Model,
    description: string,
  ) {
    this.script = new Script(`Obligation of ${description}. Every answer must be unsat.`, 'UF', ['Object']);
    this.embedding = new Embedding(this.script);
    this.script.section('The state before');
    this.before = ModelState.arbitrary(this.script, model);
  }

  proveInitial(structure: PlainStructure, cases: Cases): void {
    const { script, model, before } = this;
    script.section('It is an initial state');
    const standsFor = structure.objects.map((name) => script.declare(`in_${name}`, 'Bool', ['Object']));
    for (const conjunct of isInitial(model, structure, before, standsFor)) script.assert(conjunct);
    this.proveInvariant(cases, before);
  }

  assumeInvariant(cases: Cases): void {
    const { script, before } = this;
    script.section('The properties and rules');
    for (const axiom of modelAxioms(this.model)) script.assert(before.must(axiom));
    for (const conjunct of this.conjuncts(cases, before)) script.assert(closed(conjunct));
  }

  /** With `provesAxioms`, the properties and rules that no free choice affects are goals and not assumptions. */
  proveAction(action: Action, cases: Cases, provesAxioms: boolean): void {
    const { script, before } = this;
    script.section('The precondition');
    const variables = freeVariables(action.precondition);
    const objects = variables.map((variable) => script.declare(variable, 'Object'));
    const chosen = bind(new Map(), variables, objects);
    script.assert(and(before.exist(objects), before.may(action.precondition, chosen)));
    this.refute(action.messages, before, chosen);

    script.section('The updates');
    const { after, free } = this.update(action, chosen);
    const changed = modelAxioms(this.model).filter((axiom) => after.must(axiom) !== before.must(axiom));
    const isGoal = (axiom: Formula): boolean =>
      provesAxioms && ![...predicatesOf(axiom)].some((name) => free.has(name));
    for (const axiom of changed.filter((each) => !isGoal(each))) this.assume(showFormula(axiom), after.must(axiom));
    const kept = and(...changed.filter(isGoal).map((axiom) => after.must(axiom)));
    if (kept !== 'true') script.prove('the properties and rules are kept', kept);
    this.refute(action.lateMessages, after, chosen);
    this.proveInvariant(cases, after);
  }

  /** `free` are the predicates that are freely chosen, or defined from such. */
  private update(action: Action, chosen: Assignment): { after: ModelState; free: Set<string> } {
    const { script, model, before } = this;
    let source = before;
    if (action.allocation) {
      const allocated = script.declare('new', 'Object');
      script.assert(not(before.exist([allocated])));
      source = before.extended(script, allocated);
    }
    const updateOf = (name: string): Update | undefined => action.updates.find(({ predicate }) => predicate === name);
    const free = new Set<string>();
    const after = ModelState.of(script, model, source.universeSymbol, (predicate) => {
      const update = updateOf(predicate.name);
      if (!update) return before.symbol(predicate.name);
      if (isFreeChoice(update)) {
        free.add(predicate.name);
        return anyRelation(script, predicate, source.universeSymbol);
      }
      const tuple = parametersOf(predicate.arity);
      const body = and(source.exist(tuple), source.must(update.body, bind(chosen, update.parameters, tuple)));
      return script.define(predicate.name, 'Bool', body, overObjects(tuple));
    });

    for (const predicate of model.predicates) {
      const { name, arity, definition } = predicate;
      if (definition && [...predicatesOf(definition.body)].some((other) => free.has(other))) free.add(name);
      const update = updateOf(name);
      if (!update || !free.has(name) || (definition && update.auto)) continue;
      const tuple = parametersOf(arity);
      const [holds, values] = [apply(after.symbol(name), ...tuple), bind(chosen, update.parameters, tuple)];
      const within = and(
        implies(source.must(update.body, values), holds),
        implies(holds, source.may(update.body, values)),
      );
      const obeyed = quantify('forall', overObjects(tuple), implies(source.exist(tuple), within));
      if (isCore(predicate)) script.assert(obeyed);
      else this.assume(`the free choice agrees with the written update of ${name}`, obeyed);
    }
    return { after, free };
  }

  private assume(what: string, formula: Term): void {
    this.assumed.push(what);
    this.script.comment(`Assumed: ${what}`);
    this.script.assert(formula);
  }

  private refute(messages: readonly Message[], state: ModelState, chosen: Assignment): void {
    for (const { condition, text } of messages) {
      const others = freeVariables(condition).filter((variable) => !chosen.has(variable));
      this.script.prove(`this cannot happen: ${text}`, not(state.may(exists(others, condition), chosen)));
    }
  }

  private proveInvariant(cases: Cases, state: ModelState): void {
    for (const conjunct of this.conjuncts(cases, state))
      this.script.prove(`afterwards, ${conjunct.title}`, closed(conjunct));
  }

  private conjuncts(cases: Cases, state: ModelState): Universal[] {
    const { script, embedding } = this;
    script.section('The invariant');
    const known = embedding.choices.length;
    const conjuncts = embedding.conjuncts(cases, state);
    for (const choice of embedding.choices.slice(known)) script.assert(closed(choice));
    return conjuncts;
  }
}
