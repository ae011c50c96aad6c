// Asks Z3 for a smallest set that meets each of some sets.
import type { Solver } from './solver.js';

const LIMIT_MILLISECONDS = 600_000;

/** Undefined if Z3 gives no answer. */
export async function hittingSet(
  sets: readonly (readonly number[])[],
  solver: Solver,
  signal?: AbortSignal,
): Promise<number[] | undefined> {
  const elements = [...new Set(sets.flat())].sort((a, b) => a - b);
  if (elements.length === 0) return [];
  const names = (set: readonly number[]): string => set.map((element) => `e${element}`).join(' ');
  const script = [
    ...elements.map((element) => `(declare-const e${element} Bool)(assert-soft (not e${element}))`),
    ...sets.map((set) => `(assert (or false ${names(set)}))`),
    `(check-sat)(get-value (${names(elements)}))`,
  ];
  const reply = await solver.solve(script.join('\n'), { milliseconds: LIMIT_MILLISECONDS, signal });
  if (reply.kind === 'failed' || !reply.text.startsWith('sat') || reply.text.includes('(error')) return undefined;
  return [...reply.text.matchAll(/\(e(\d+) true\)/g)].map(([, element]) => Number(element));
}
