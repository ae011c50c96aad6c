// The vocabularies that synthesis tries, cheapest first. A `.cand` file names one by its number, so only append.

export interface Width {
  /** Operations do not share pointer locals. */
  readonly separate: boolean;
  /** Finer classes of nodes, and predicates for how pointers stand to the specification's list. */
  readonly fine: boolean;
  /** Writes split the other threads by whether they point to the node concerned. */
  readonly splitsThreads: boolean;
  /** Every well-typed thread predicate, and not only those that the statements establish. */
  readonly everyPredicate: boolean;
  /** The nodes one field away from any shared variable stay apart, and not only those of a fixed header. */
  readonly everyAnchor: boolean;
}

/** The last three are alternatives: together they would make too many cases. */
export const WIDTHS: readonly Width[] = [0, 1, 2, 3, 4, 5].map((width) => ({
  separate: width >= 1,
  fine: width >= 2,
  splitsThreads: width === 3,
  everyPredicate: width === 5,
  everyAnchor: width === 4,
}));

export const WIDEST_VOCABULARY = WIDTHS.length - 1;
