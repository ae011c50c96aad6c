// The choices inside one step, and the bounds that keep a loop in `atomic` or `init` from running for ever.
import type { Program } from '../../soft/program.js';

/** A step that needs more choices than this is not taken. */
const MAX_CHOICES = 64;

/** A step that needs more instructions than this is not taken. */
export function fuelFor(program: Program): number {
  return 1000 + 20 * program.code.length;
}

/** Answers `*` from a list, and with false once the list is used up. */
export class Chooser {
  readonly made: boolean[] = [];

  constructor(private readonly given: readonly boolean[]) {}

  /** Nothing, past `MAX_CHOICES`. */
  next(): boolean | undefined {
    if (this.made.length >= MAX_CHOICES) return undefined;
    const choice = this.given[this.made.length] ?? false;
    this.made.push(choice);
    return choice;
  }
}

/** Calls `run` once for each way to choose, those with fewest `true` first, and at most `limit` times. */
export function forEachChoice(limit: number, run: (chooser: Chooser) => void): void {
  const queue: boolean[][] = [[]];
  for (const given of queue) {
    const chooser = new Chooser(given);
    run(chooser);
    for (let index = given.length; index < chooser.made.length && queue.length < limit; index++) {
      queue.push([...chooser.made.slice(0, index), true]);
    }
  }
}
