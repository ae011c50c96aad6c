// Boolean circuits of shared AND gates, with constants folded as they are built.

/** Twice the number of a gate or variable, plus one if it is negated. */
export type Bit = number;

export const ZERO: Bit = 0;
export const ONE: Bit = 1;

export function negate(bit: Bit): Bit {
  return bit ^ 1;
}

/** A problem is too large to be worth asking about. */
export class OverBudget extends Error {}

const MAX_NODES = 200_000;
/** Also counts the gates that fold away. */
const MAX_REQUESTS = 3_000_000;

export class Circuit {
  /** Each node's inputs, which precede it. Node 0 is the constant; any other without inputs is a variable. */
  readonly nodes: (readonly Bit[])[] = [[]];
  private readonly gates = new Map<string, Bit>();
  private requests = 0;

  variable(): Bit {
    return this.add([]);
  }

  all(bits: readonly Bit[]): Bit {
    if (++this.requests > MAX_REQUESTS) throw new OverBudget();
    const inputs: Bit[] = [];
    for (const bit of bits) {
      if (bit === ZERO || inputs.includes(negate(bit))) return ZERO;
      if (bit !== ONE && !inputs.includes(bit)) inputs.push(bit);
    }
    if (inputs.length < 2) return inputs[0] ?? ONE;
    const key = inputs.sort((a, b) => a - b).join();
    let gate = this.gates.get(key);
    if (gate === undefined) {
      gate = this.add(inputs);
      this.gates.set(key, gate);
    }
    return gate;
  }

  any(bits: readonly Bit[]): Bit {
    return negate(this.all(bits.map(negate)));
  }

  and(a: Bit, b: Bit): Bit {
    if (a === ZERO || b === ONE) return a;
    return b === ZERO || a === ONE ? b : this.all([a, b]);
  }

  or(a: Bit, b: Bit): Bit {
    return negate(this.and(negate(a), negate(b)));
  }

  implies(a: Bit, b: Bit): Bit {
    return this.or(negate(a), b);
  }

  /** The value of every bit, when exactly these variables are true. */
  evaluate(trueVariables: ReadonlySet<Bit>): (bit: Bit) => boolean {
    const values = new Uint8Array(this.nodes.length);
    const holds = (bit: Bit): boolean => values[bit >> 1] !== (bit & 1);
    this.nodes.forEach((inputs, node) => {
      values[node] = Number(inputs.length > 0 ? inputs.every(holds) : trueVariables.has(2 * node));
    });
    return holds;
  }

  private add(inputs: readonly Bit[]): Bit {
    if (this.nodes.length > MAX_NODES) throw new OverBudget();
    return 2 * (this.nodes.push(inputs) - 1);
  }
}
