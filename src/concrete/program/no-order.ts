// After a mark has failed, looks for a continuation whose history no order explains, whatever the marks.
import { localSteps } from '../../soft/local-steps.js';
import type { Label, Program } from '../../soft/program.js';
import { forEachChoice } from './choices.js';
import { type Explanations, explainNothing, explainStep, isLinearizable } from './linearizability.js';
import { type Run, replay, type Script, scriptOf } from './replay.js';
import type { State } from './state.js';
import { stateKey } from './state-key.js';
import { actors, comparesData, performWhile, type Transition, WAYS_PER_STEP } from './step.js';

const MAX_TURNS = 12_000;
/** What it costs to leave the failing run early, where a new operation or a preemption costs 1. */
const DEPARTURE_COST = 2;

interface Point {
  readonly state: State;
  readonly explanations: Explanations;
  /** The thread that stepped last. */
  readonly running: number;
  readonly parent?: Point;
  /** The steps from the parent. */
  readonly steps: readonly Transition[];
}

/**
 * A run of the program without its marks, which ends at the first return that no order explains.
 * A shortest failing run leaves out returns that the proof may need, so the search also branches off before its end.
 */
export function findNoOrder(program: Program, failing: Run, threads: number, checkpoint: () => void): Run | undefined {
  const unmarked = { ...program, spec: undefined };
  const script = { ...scriptOf(failing), threads };
  const prefix = replay(unmarked, { ...script, moves: script.moves.slice(0, -1) });
  const moves = new Extension(program, unmarked).search(prefix, checkpoint);
  if (!moves) return undefined;
  const run = replay(unmarked, { ...script, moves });
  if (isLinearizable(program.spec, threads, run.steps)) throw new Error('replay: an order explains the history');
  return run;
}

/** Cheapest first, where letting a thread go on is free. */
class Extension {
  private readonly local: ReadonlySet<Label>;
  private readonly repeats: boolean;
  private readonly byCost: Point[][] = Array.from({ length: DEPARTURE_COST + 1 }, () => []);

  constructor(
    private readonly program: Program,
    private readonly unmarked: Program,
  ) {
    this.local = localSteps(program);
    this.repeats = comparesData(program);
  }

  search({ start: { state }, steps }: Run, checkpoint: () => void): Script['moves'] | undefined {
    let end: Point = { state, explanations: explainNothing(state.threads.length), running: 0, steps: [] };
    for (const step of steps) {
      this.byCost[DEPARTURE_COST].unshift(end);
      end = this.after(end, [step]);
    }
    this.byCost[0].push(end);
    const seen = new Set<string>();
    let turns = 0;
    for (const [cost, points] of this.byCost.entries()) {
      for (const point of points ?? []) {
        const key = `${point.running} ${stateKey(this.unmarked, point.state)} ${[...point.explanations.keys()]}`;
        if (seen.has(key)) continue;
        seen.add(key);
        for (const next of this.turns(point)) {
          if (next.explanations.size === 0) return stepsTo(next);
          if (++turns > MAX_TURNS) return undefined;
          if (turns % 500 === 0) checkpoint();
          const total = cost + turnCost(point, next);
          this.byCost[total] ??= [];
          this.byCost[total].push(next);
        }
      }
    }
    return undefined;
  }

  /** In a turn a thread takes one step that others can see, and the local steps around it. */
  private turns(point: Point): Point[] {
    const { state } = point;
    const isVisible = ({ before, thread }: Transition): boolean => {
      const frame = before.threads[thread];
      return frame !== undefined && !this.local.has(frame.at);
    };
    const goOn = (at: Label, steps: readonly Transition[]): boolean => this.local.has(at) || !steps.some(isVisible);
    const found: Point[] = [];
    for (const actor of state.threads.flatMap((_, thread) => actors(this.unmarked, state, thread, this.repeats))) {
      forEachChoice(WAYS_PER_STEP, (chooser) => {
        const steps = performWhile(this.unmarked, state, actor, chooser, goOn);
        if (steps.length > 0 && !steps.at(-1)?.failure) found.push(this.after(point, steps));
      });
    }
    return found;
  }

  private after(parent: Point, steps: readonly Transition[]): Point {
    const { state, thread } = steps[steps.length - 1];
    const explanations = steps.reduce(
      (known, step) => explainStep(this.program.spec, known, step),
      parent.explanations,
    );
    return { state, explanations, running: thread, parent, steps };
  }
}

function turnCost(from: Point, to: Point): number {
  const preempts = to.running !== from.running && from.state.threads[from.running] !== undefined;
  // Nodes are charged for too, or a loop that allocates would go on for free.
  const grows = to.steps[0].call !== undefined || to.state.nodes.length > from.state.nodes.length;
  return Number(preempts) + Number(grows);
}

function stepsTo(end: Point): Transition[] {
  const turns: (readonly Transition[])[] = [];
  for (let point: Point | undefined = end; point; point = point.parent) turns.push(point.steps);
  return turns.reverse().flat();
}
