// Instantiates universal hypotheses at the objects that matter to an action. Too few instances can only give `sat`.
import type { Predicate } from '../../../model/model.js';
import type { Cases } from '../cases.js';
import type { Universal } from '../script.js';
import { apply, product, type Term } from '../term.js';
import { isPointer, type ModelState } from './state.js';

/** A term with the classes that it may be in, if they are known. */
interface Classified {
  readonly term: Term;
  readonly classes?: readonly number[];
}

export class Neighbourhood {
  private readonly pointers: readonly Predicate[];

  /** `cases` describe the state. They only serve to leave out pointers that are null. */
  constructor(
    private readonly state: ModelState,
    predicates: readonly Predicate[],
    private readonly cases: Cases | undefined,
    private readonly depth: number,
  ) {
    this.pointers = predicates.filter(isPointer);
  }

  /** At the witnesses, and at what lies within `depth` pointers of a variable or a `central` object. */
  instances(hypotheses: readonly Universal[], central: readonly Term[], witnesses: readonly Term[]): Term[] {
    let frontier: Classified[] = [...central.map((term) => ({ term })), ...this.variables()];
    const near = new Set([...frontier.map(({ term }) => term), ...witnesses]);
    const all = new Set(near);
    for (let round = 0; round < this.depth; round++) {
      frontier = frontier.flatMap((each) => this.successors(each));
      for (const { term } of frontier) all.add(term);
    }
    return hypotheses.flatMap(({ symbol, sorts }) =>
      product(sorts.map(() => [...(sorts.length > 1 ? near : all)])).map((tuple) => apply(symbol, ...tuple)),
    );
  }

  private variables(): Classified[] {
    const classes = this.cases?.classes;
    return this.pointers
      .filter(({ arity }) => arity === 1)
      .flatMap(({ name }) =>
        this.targets(
          name,
          [],
          classes && [...classes.keys()].filter((index) => !classes[index].failing.includes(name)),
        ),
      );
  }

  private successors({ term, classes: own }: Classified): Classified[] {
    const claims = this.cases?.classes
      .filter((_, index) => own?.includes(index) ?? true)
      .flatMap(({ groups }) => groups.flatMap((group) => group.claims));
    return this.pointers
      .filter(({ arity }) => arity === 2)
      .flatMap(({ name }) => {
        const classes = claims?.flatMap((claim) =>
          claim.kind === 'edges' && claim.predicate === name ? claim.may : [],
        );
        return this.targets(name, [term], classes);
      });
  }

  private targets(pointer: string, others: readonly Term[], classes: number[] | undefined): Classified[] {
    return classes?.length === 0 ? [] : (this.state.targets(pointer, others) ?? []).map((term) => ({ term, classes }));
  }
}
