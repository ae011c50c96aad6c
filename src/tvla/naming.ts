// Names and texts that TVLA accepts, for a model that may use any.
import { splitName } from '../model/candidate.js';
import { BUILT_IN, type Model, type Predicate } from '../model/model.js';
import { RESERVED_WORDS } from './parse.js';
import { readyThreads } from './structures.js';
import { ACTIVE_ALIAS, IS_THREAD, OPTIONAL_BUILT_IN, READY, RUNNABLE } from './vocabulary.js';

const SYMBOLS: Readonly<Record<string, string>> = { '≠': '!=', '→': '->', '¬': '!', '–': '-', '—': '-', '’': "'" };

/** One line of ASCII, which is all that TVLA's lexer can read, and no `@properties` for it to obey. */
export function plainText(text: string): string {
  return text
    .replace(/./gsu, (character) => SYMBOLS[character] ?? character)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\s/g, ' ')
    .replace(/[^ -~]/gu, '?')
    .replaceAll('@properties', '@ properties');
}

/** TVLA's strings have no escapes, and its preprocessor finds block comments even inside them. */
export function quotable(text: string): string {
  return plainText(text).replaceAll('"', "'").replaceAll('/*', '/ *');
}

export function identifier(text: string): string {
  const word = plainText(text).replace(/[^\w$.]+/g, '_');
  // The preprocessor defines __LINE__ and its like.
  const safe = word.replace(/(^|[.$])__+(?=[A-Z])/g, '$1_').replace(/^(?![A-Za-z_$])/, '_');
  return RESERVED_WORDS.includes(safe) ? `${safe}_` : safe;
}

function predicateName(name: string): string {
  const { head, args } = splitName(name);
  return identifier(head) + (args.length > 0 ? `[${args.map(predicateName).join(',')}]` : '');
}

/** A legal name for each of `names`, all different. Those that are legal already keep their spelling. */
export function distinctNames(
  names: readonly string[],
  legal: (name: string) => string,
  reserved: Iterable<string> = [],
): string[] {
  const taken = new Set(reserved);
  const claim = (name: string): string => {
    taken.add(name);
    return name;
  };
  const kept = names.map((name) => (legal(name) === name && !taken.has(name) ? claim(name) : undefined));
  const suffixes = new Map<string, number>();
  return names.map((name, index) => {
    if (kept[index] !== undefined) return name;
    const base = legal(name);
    let [fresh, suffix] = [base, suffixes.get(base) ?? 0];
    while (taken.has(fresh)) fresh = base.replace(/(?=\[)|$/, `_${++suffix}`);
    suffixes.set(base, suffix);
    return claim(fresh);
  });
}

/** The model's predicates that TVLA declares itself, with the same meaning. */
export function builtInPredicates({ predicates, initial }: Model): Set<string> {
  const agree = (ours: Predicate, theirs: Predicate): boolean =>
    ours.name === theirs.name &&
    ours.arity === theirs.arity &&
    ours.abstraction === theirs.abstraction &&
    ours.properties.join() === theirs.properties.join() &&
    !ours.definition;
  const optional = OPTIONAL_BUILT_IN.filter((theirs) => predicates.some((ours) => agree(ours, theirs)));
  const names = new Set([...BUILT_IN, ...optional].map(({ name }) => name));
  // TVLA makes every initial thread that is `ready` maybe `runnable`, which the model may not want.
  const expected = initial.every(({ facts }) => {
    const runnable = facts.filter(({ predicate, value }) => predicate === RUNNABLE && value === 0.5);
    return readyThreads(facts).every(
      (object) => names.has(RUNNABLE) && runnable.some(({ tuple }) => tuple[0] === object),
    );
  });
  if (!expected && names.has(IS_THREAD)) names.delete(READY);
  return names;
}

/** What the export calls each predicate that it declares. */
export function predicateNames(declared: readonly Predicate[]): Map<string, string> {
  const reserved = [ACTIVE_ALIAS, ...[...BUILT_IN, ...OPTIONAL_BUILT_IN].map(({ name }) => name)];
  const originals = declared.map(({ name }) => name);
  return new Map(distinctNames(originals, predicateName, reserved).map((name, index) => [originals[index], name]));
}
