// Asks Z3 about a circuit, in propositional SMT-LIB. Only numbered names are sent, never a model's text.
import { type Bit, Circuit, negate, ONE, OverBudget, ZERO } from './circuit.js';
import type { Send, Solver } from './solver.js';

/** Z3's count of work for one check. Unlike time, it is the same on every run. 200 edges of the stack take 700,000. */
const RESOURCE_LIMIT = 3_000_000;
const BACKSTOP_MILLISECONDS = 60_000;

/** QF_FD selects the incremental SAT solver, with no tactics before it. */
const PREAMBLE = `(set-option :produce-unsat-cores true)(set-option :rlimit ${RESOURCE_LIMIT})(set-logic QF_FD)`;

class NoAnswer extends Error {}

/** The result of `ask`, or undefined if its circuit grows too large, or Z3 gives up or fails. */
export async function withQuery<Result>(
  solver: Solver,
  signal: AbortSignal | undefined,
  ask: (query: Query) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await solver.converse({ milliseconds: BACKSTOP_MILLISECONDS, signal }, (send) => ask(new Query(send)));
  } catch (error) {
    if (error instanceof OverBudget || error instanceof NoAnswer) return undefined;
    throw error;
  }
}

export class Query {
  readonly circuit = new Circuit();
  private readonly declared = new Set<Bit>();
  private unsent = PREAMBLE;
  private deferred: readonly Bit[] = [];

  constructor(private readonly send: Send) {}

  /** Only the gates that `bit` depends on are written, and only the shared ones get a name. */
  assert(bit: Bit): void {
    const { nodes } = this.circuit;
    const uses = new Uint32Array(nodes.length);
    uses[bit >> 1] = 1;
    for (let node = bit >> 1; node > 0; node--) if (uses[node] > 0) for (const input of nodes[node]) uses[input >> 1]++;

    const gate = (each: Bit): string => {
      const inputs = nodes[each >> 1];
      return each & 1 ? `(or ${inputs.map(negate).map(term).join(' ')})` : `(and ${inputs.map(term).join(' ')})`;
    };
    const term = (each: Bit): string =>
      nodes[each >> 1].length > 0 && uses[each >> 1] === 1 ? gate(each) : name(each);
    const bindings: string[] = [];
    for (let node = 1; node < nodes.length; node++) {
      if (uses[node] > 0 && nodes[node].length === 0) this.declare(2 * node);
      else if (uses[node] > 1) bindings.push(`(let((${name(2 * node)} ${gate(2 * node)}))`);
    }
    this.unsent += `(assert ${bindings.join('')}${term(bit)}${')'.repeat(bindings.length)})`;
  }

  /** Asserts each bit only once a solution breaks it. Most rules follow from the definitions, and are never sent. */
  assertOnDemand(bits: readonly Bit[]): void {
    this.deferred = [...new Set([...this.deferred, ...bits])].filter((bit) => bit !== ONE);
  }

  /** Whether the assertions can hold with these variables, or negated variables, true. */
  async satisfiable(assumptions: readonly Bit[] = []): Promise<boolean> {
    for (const bit of assumptions) this.declare(bit & ~1);
    const answer = await this.run(`(check-sat-assuming (${assumptions.map(name).join(' ')}))`);
    if (answer !== 'sat' && answer !== 'unsat') throw new NoAnswer();
    if (answer === 'unsat' || this.deferred.length === 0) return answer === 'sat';
    const holds = await this.solution();
    const broken = this.deferred.filter((bit) => !holds(bit));
    if (broken.length === 0) return true;
    this.deferred = this.deferred.filter(holds);
    this.assert(this.circuit.all(broken));
    return this.satisfiable(assumptions);
  }

  /** After an unsatisfiable check: the variables of the assumptions that are to blame. */
  async core(): Promise<Bit[]> {
    return variablesIn(await this.run('(get-unsat-core)'), /b(\d+)/g);
  }

  /** After a satisfiable check: the value of every bit. A variable that nothing asserted depends on is false. */
  async solution(): Promise<(bit: Bit) => boolean> {
    const names = [...this.declared].map(name).join(' ');
    const values = names && (await this.run(`(get-value (${names}))`));
    return this.circuit.evaluate(new Set(variablesIn(values, /b(\d+)\s+true/g)));
  }

  private declare(variable: Bit): void {
    if (!this.declared.has(variable)) this.unsent += `(declare-const ${name(variable)} Bool)`;
    this.declared.add(variable);
  }

  private async run(command: string): Promise<string> {
    const text = this.unsent + command;
    this.unsent = '';
    const reply = await this.send(text);
    if (reply.kind === 'failed' || reply.text.includes('(error')) throw new NoAnswer();
    return reply.text.trim();
  }
}

function name(bit: Bit): string {
  if (bit === ZERO || bit === ONE) return String(bit === ONE);
  return bit & 1 ? `(not b${bit >> 1})` : `b${bit >> 1}`;
}

function variablesIn(output: string, pattern: RegExp): Bit[] {
  return [...output.matchAll(pattern)].map((match) => 2 * Number(match[1]));
}
