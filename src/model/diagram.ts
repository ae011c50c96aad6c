// Turns a structure into a diagram: which objects are threads or data, and which facts matter.
import type { ThreadVocabulary } from './candidate.js';
import { ACTIVE, BUILT_IN, type Fact, type Model, type PlainStructure, type Predicate, SUMMARY } from './model.js';
import type { Diagram, DiagramObject, Mark } from './trace.js';

const TYPE_NAME = /^is([_A-Z[]|thread$)/;
const DATA_TYPE_NAME = /^is[_[]?(data|value)]?$/i;
const LOCATION_NAME = /^at\[/;

export function isBuiltIn(name: string): boolean {
  return BUILT_IN.some((predicate) => predicate.name === name);
}

/** The predicates that give an object's type: named like `is_node`, and set only at allocation. */
export function typePredicates(model: Model, threadType?: string): Set<string> {
  const mutable = new Set(
    model.edges.flatMap(({ action }) => (action.allocation ? [] : action.updates.map(({ predicate }) => predicate))),
  );
  const types = model.predicates
    .filter(({ name, arity, definition }) => arity === 1 && !definition && TYPE_NAME.test(name) && !mutable.has(name))
    .map(({ name }) => name);
  return new Set(threadType === undefined ? types : [threadType, ...types]);
}

/** The shape of an object of which these unary predicates hold. */
export function shapeOf(holding: readonly string[], threadType?: string): DiagramObject['shape'] {
  if (holding.some((name) => name === threadType)) return 'thread';
  return holding.some((name) => DATA_TYPE_NAME.test(name)) ? 'data' : 'node';
}

/** Looks at the model once, for drawing any number of its structures. */
export function diagramsOf(
  model: Model,
  { threadType, scheduled, locations = [] }: Partial<ThreadVocabulary> = {},
): (structure: PlainStructure) => Diagram {
  const named = (test: (predicate: Predicate) => boolean | undefined): Set<string> =>
    new Set(model.predicates.filter(test).map(({ name }) => name));
  const types = typePredicates(model, threadType);
  const ghosts = named(({ name, ghost }) => ghost && name !== scheduled);
  const derived = named(({ arity, definition }) => arity === 2 && definition !== undefined);
  const telling = named(({ name, abstraction }) => abstraction && !types.has(name));
  const places = new Set(locations.map(({ predicate }) => predicate));
  const isPlace = (name: string): boolean => places.has(name) || LOCATION_NAME.test(name);
  const mark = ({ predicate: name, tuple, value }: Fact): Mark => {
    const maybe = value === 0.5;
    const noise = ghosts.has(name) || types.has(name) || derived.has(name) || (maybe && tuple.length < 2);
    return { name, maybe, minor: noise && !isPlace(name) && name !== ACTIVE };
  };
  // An object that would be blank keeps the marks that tell it from the others.
  const identified = (marks: Mark[]): Mark[] =>
    marks.some(({ minor }) => !minor)
      ? marks
      : marks.map((each) => ({ ...each, minor: each.maybe || !telling.has(each.name) }));
  return (structure) => {
    const holding = structure.facts.filter(({ value }) => value !== 0);
    const shown = holding.filter(({ predicate, value }) =>
      predicate === ACTIVE ? value === 0.5 : !isBuiltIn(predicate),
    );
    return {
      objects: structure.objects.map((name, object) => {
        const marks = shown.filter(({ tuple }) => tuple.length === 1 && tuple[0] === object).map(mark);
        const definite = marks.filter(({ maybe }) => !maybe).map((each) => each.name);
        const summary = holding.some(({ predicate, tuple }) => predicate === SUMMARY && tuple[0] === object);
        return { name, shape: shapeOf(definite, threadType), summary, marks: identified(marks) };
      }),
      edges: shown
        .filter(({ tuple }) => tuple.length === 2)
        .map((fact) => ({ ...mark(fact), from: fact.tuple[0], to: fact.tuple[1] })),
      marks: shown.filter(({ tuple }) => tuple.length === 0).map(mark),
    };
  };
}

export function toDiagram(model: Model, structure: PlainStructure, threadType?: string): Diagram {
  return diagramsOf(model, { threadType })(structure);
}
