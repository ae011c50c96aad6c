// Writes one standard SMT-LIB script. Text from the model reaches it only as a sanitized symbol or comment.
import { apply, type Binding, not, type Sort, showBindings, type Term } from './term.js';

/** A named formula that holds for all values of its arguments. */
export interface Universal {
  readonly title: string;
  readonly symbol: string;
  readonly sorts: readonly Sort[];
}

const LONGEST_NAME = 60;

/** Letters, digits and underscores, starting with a letter. */
export function plainName(name: string): string {
  const words = name.slice(0, LONGEST_NAME).match(/[A-Za-z0-9]+/g) ?? [];
  return words.join('_').replace(/^(?![A-Za-z])/, 'n');
}

export class Script {
  /** What each `check-sat` establishes by answering `unsat`. */
  readonly goals: string[] = [];
  private readonly lines: string[] = [];
  private readonly versions = new Map<string, number>();
  private readonly definitions = new Map<string, string>();

  constructor(title: string, logic: 'QF_UF' | 'UF', sorts: readonly Sort[]) {
    this.comment(title);
    this.lines.push(`(set-logic ${logic})`, ...sorts.map((sort) => `(declare-sort ${sort} 0)`));
  }

  get text(): string {
    return `${this.lines.join('\n')}\n`;
  }

  comment(text: string): void {
    this.lines.push(`; ${text.replace(/[^ -~]+/g, ' ')}`);
  }

  section(title: string): void {
    this.lines.push('');
    this.comment(title);
  }

  declare(name: string, sort: Sort, domain: readonly Sort[] = []): string {
    const symbol = this.symbol(name);
    this.lines.push(`(declare-fun ${symbol} (${domain.join(' ')}) ${sort})`);
    return symbol;
  }

  /** Equal definitions share a symbol, so what a step leaves alone keeps its name. */
  define(name: string, sort: Sort, body: Term, parameters: readonly Binding[] = []): string {
    const definition = `${showBindings(parameters)} ${sort} ${body}`;
    const key = `${definition} ${name}`;
    let symbol = this.definitions.get(key);
    if (symbol === undefined) {
      symbol = this.symbol(name);
      this.definitions.set(key, symbol);
      this.lines.push(`(define-fun ${symbol} ${definition})`);
    }
    return symbol;
  }

  /** A short term that equals `term`. */
  abbreviate(name: string, sort: Sort, term: Term): Term {
    return term.startsWith('(') ? this.define(name, sort, term) : term;
  }

  universal(name: string, title: string, sorts: readonly Sort[], body: (...objects: Term[]) => Term): Universal {
    const parameters = sorts.map((sort, index): Binding => [`x${index + 1}`, sort]);
    const symbol = this.define(name, 'Bool', body(...parameters.map(([variable]) => variable)), parameters);
    return { title, symbol, sorts };
  }

  assert(term: Term): void {
    if (term !== 'true') this.lines.push(`(assert ${term})`);
  }

  /** Asks for a case in which the `premises` hold and the `claim` does not. */
  prove(goal: string, claim: Term, premises: readonly Term[] = []): void {
    this.goals.push(goal);
    this.section(`Goal: ${goal}`);
    this.lines.push('(push 1)');
    for (const premise of premises) this.assert(premise);
    this.lines.push(apply('assert', not(claim)), '(check-sat)', '(pop 1)');
  }

  /** The number keeps it apart from every reserved word and bound variable. */
  private symbol(name: string): string {
    const base = plainName(name);
    const version = this.versions.get(base) ?? 0;
    this.versions.set(base, version + 1);
    return `${base}.${version}`;
  }
}
