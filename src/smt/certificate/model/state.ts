// A two-valued structure in first-order logic, and the meaning of formulas in it.
import { isCore } from '../../../concrete/state.js';
import type { Formula } from '../../../model/formula.js';
import { ACTIVE, IS_NEW, type Model, type Predicate } from '../../../model/model.js';
import { OBJECT } from '../cases.js';
import { Uncertified } from '../discharge.js';
import type { Element, Extent, Reading } from '../embedding.js';
import type { Script } from '../script.js';
import { and, apply, type Binding, equal, implies, not, or, quantify, type Sort, type Term } from '../term.js';

export type Assignment = ReadonlyMap<string, Term>;

export function bind(outer: Assignment, variables: readonly string[], terms: readonly Term[]): Assignment {
  return new Map([...outer, ...variables.map((variable, index) => [variable, terms[index]] as const)]);
}

export const parametersOf = (arity: number): Term[] => ['x', 'y'].slice(0, arity);
export const overObjects = (variables: readonly Term[]): Binding[] => variables.map((each) => [each, 'Object']);

/** The sort is infinite, and `universe` holds of the objects that exist. Every predicate is false of the others. */
export class ModelState implements Reading {
  readonly sorts: readonly Sort[] = ['Object'];

  constructor(
    private readonly universe: string,
    private readonly symbols: ReadonlyMap<string, string>,
    private readonly allocated?: Term,
  ) {}

  /** `core` gives the symbol of each core predicate. The others follow from their definitions. */
  static of(script: Script, model: Model, universe: string, core: (predicate: Predicate) => string): ModelState {
    const symbols = new Map<string, string>();
    const state = new ModelState(universe, symbols);
    for (const predicate of model.predicates) {
      const { name, arity, definition } = predicate;
      if (isCore(predicate)) symbols.set(name, core(predicate));
      if (!definition) continue;
      const tuple = parametersOf(arity);
      const body = state.must(definition.body, bind(new Map(), definition.parameters, tuple));
      if (body !== state.may(definition.body, bind(new Map(), definition.parameters, tuple)))
        throw new Uncertified(`the definition of ${name} has the value 1/2`);
      symbols.set(name, script.define(name, 'Bool', and(state.exist(tuple), body), overObjects(tuple)));
    }
    return state;
  }

  /** Any state at all. */
  static arbitrary(
    script: Script,
    model: Model,
    universe = script.declare('is_object', 'Bool', ['Object']),
  ): ModelState {
    return ModelState.of(script, model, universe, (predicate) => anyRelation(script, predicate, universe));
  }

  /** What an action's updates read: this state and a blank new object. */
  extended(script: Script, allocated: Term): ModelState {
    const body = or(this.exist(['x']), equal('x', allocated));
    return new ModelState(script.define('is_object', 'Bool', body, overObjects(['x'])), this.symbols, allocated);
  }

  get universeSymbol(): string {
    return this.universe;
  }

  symbol(predicate: string): string {
    const symbol = this.symbols.get(predicate);
    if (symbol === undefined) throw new Uncertified(`${predicate} is no part of a concrete state`);
    return symbol;
  }

  exist(objects: readonly Term[]): Term {
    return and(...objects.map((object) => apply(this.universe, object)));
  }

  /** That the formula's value is 1. */
  must(formula: Formula, assignment: Assignment = new Map()): Term {
    return this.translate(formula, assignment, true, 0);
  }

  /** That the formula's value is 1 or 1/2. */
  may(formula: Formula, assignment: Assignment = new Map()): Term {
    return this.translate(formula, assignment, false, 0);
  }

  isObject({ term }: Element): Term {
    return this.exist([term]);
  }

  sortOf(): Sort {
    return 'Object';
  }

  pointerTo(): undefined {
    return undefined;
  }

  holds(formula: Formula, element?: Element): Term {
    return this.must(formula, new Map(element && [[OBJECT, element.term]]));
  }

  edges(predicate: string, source: Element, may: readonly Extent[], must: readonly Extent[]): Term {
    const edge = apply(this.symbol(predicate), source.term, 'y');
    const among = (extents: readonly Extent[]): Term => or(...extents.map(({ contains }) => contains('y')));
    return quantify('forall', overObjects(['y']), and(implies(edge, among(may)), implies(among(must), edge)));
  }

  /** Bound variables are named by their `depth`, so none is captured. */
  private translate(formula: Formula, assignment: Assignment, must: boolean, depth: number): Term {
    const same = (part: Formula): Term => this.translate(part, assignment, must, depth);
    const dual = (part: Formula): Term => this.translate(part, assignment, !must, depth);
    const object = (variable: string): Term => {
      const term = assignment.get(variable);
      if (term === undefined) throw new Error(`variable ${variable} is not bound`);
      return term;
    };
    switch (formula.kind) {
      case 'constant':
        return String(must ? formula.value === 1 : formula.value !== 0);
      case 'atom':
        return this.atom(formula.predicate, formula.args.map(object));
      case 'equal':
        return equal(object(formula.left), object(formula.right));
      case 'not':
        return not(dual(formula.body));
      case 'and':
        return and(...formula.operands.map(same));
      case 'or':
        return or(...formula.operands.map(same));
      case 'implies':
        return implies(dual(formula.left), same(formula.right));
      case 'iff':
        return and(implies(dual(formula.left), same(formula.right)), implies(dual(formula.right), same(formula.left)));
      case 'ite': {
        const { condition, whenTrue, whenFalse } = formula;
        const [possible, certain] = (must ? [dual, same] : [same, dual]).map((value) => value(condition));
        return must
          ? and(implies(possible, same(whenTrue)), or(certain, same(whenFalse)))
          : or(and(possible, same(whenTrue)), and(not(certain), same(whenFalse)));
      }
      case 'exists':
      case 'forall': {
        const bound = formula.variables.map((_, index) => `q${depth + index}`);
        const body = this.translate(
          formula.body,
          bind(assignment, formula.variables, bound),
          must,
          depth + bound.length,
        );
        const guarded = formula.kind === 'exists' ? and(this.exist(bound), body) : implies(this.exist(bound), body);
        return quantify(formula.kind, overObjects(bound), guarded);
      }
      case 'closure':
        throw new Uncertified('the model uses transitive closure, which first-order logic cannot express');
    }
  }

  private atom(predicate: string, objects: readonly Term[]): Term {
    const symbol = this.symbols.get(predicate);
    if (symbol !== undefined) return apply(symbol, ...objects);
    if (predicate === IS_NEW && this.allocated !== undefined) return equal(objects[0], this.allocated);
    // Of the built-in predicates, only `ac` holds of a concrete object.
    return String(predicate === ACTIVE);
  }
}

/** A new symbol for any relation on the universe. */
export function anyRelation(script: Script, { name, arity }: Predicate, universe: string): string {
  const tuple = parametersOf(arity);
  const free = script.declare(`any_${name}`, 'Bool', Array(arity).fill('Object'));
  const body = and(...tuple.map((object) => apply(universe, object)), apply(free, ...tuple));
  return script.define(name, 'Bool', body, overObjects(tuple));
}
