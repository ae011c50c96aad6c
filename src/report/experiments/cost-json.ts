// Splits measured runs into what is the same on every run and what goes under `timing`, and joins them again.
import type { Cost, Finding } from '../../synthesis/analysis.js';
import type { CostReport, ResultDocument, SweepReport } from '../document.js';

export type Resources = Pick<Cost, 'seconds' | 'peakMegabytes'>;

interface CostReports {
  readonly costs?: readonly CostReport[];
  readonly sweep?: readonly SweepReport[];
  /** To add to `timing`. */
  readonly measured: Readonly<Record<string, number>>;
}

export function costReports({ costs, sweep }: Pick<Finding, 'costs' | 'sweep'>): CostReports {
  const measured: Record<string, number> = {};
  const report = (set: string, cost: Omit<Cost, 'set'>): CostReport => {
    measured[`${set}.seconds`] = cost.seconds;
    measured[`${set}.peakMegabytes`] = cost.peakMegabytes;
    return { set, size: cost.size, proves: cost.proves, states: cost.states, storedStates: cost.storedStates };
  };
  return {
    costs: costs?.map((cost) => report(cost.set, cost)),
    sweep: sweep?.map((point) => ({ ...report(`sweep.${point.size}.${point.repeat}`, point), repeat: point.repeat })),
    measured,
  };
}

export function resourcesOf({ set }: CostReport, { timing }: Pick<ResultDocument, 'timing'>): Resources {
  return { seconds: timing[`${set}.seconds`], peakMegabytes: timing[`${set}.peakMegabytes`] };
}
