// Has TVLA itself check exported models: `TVLA_HOME=... npm run check-exports`. See docs/tvla.md.
import { join } from 'node:path';
import { printTable, runSoftinv, runTvla, scratchFolder, TVLA_HOME } from './bench/measure.mjs';

if (!TVLA_HOME) {
  console.error('Set TVLA_HOME to a folder that holds lib/tvla.jar.');
  process.exit(2);
}

const scratch = scratchFolder();
const minimized = (name, ...macros) => {
  const [model, set] = [`models/tvla/${name}.tvp`, join(scratch, `${name}${macros}.cand`)];
  runSoftinv(['minimize', model, '-DSOFT', ...macros, '--out', set]);
  return { title: `${name}.tvp ${macros}`.trim(), args: [model, ...macros, '--with', set] };
};
const synthesized = (name) => ({
  title: `${name}.soft`,
  args: [`models/${name}.soft`, '--with', `candidates/${name}.cand`],
});

const rows = [
  minimized('stack'),
  minimized('queue'),
  minimized('queue', '-DDGLM'),
  ...['inc', 'treiber', 'ms_queue', 'dglm_queue'].map(synthesized),
].map(({ title, args }, index) => {
  const folder = join(scratch, String(index));
  const { softInvariants, storedStates } = runSoftinv(['check', ...args]).result;
  runSoftinv(['export', ...args, '--out', folder]);
  const { messages, stored } = runTvla(folder, ['model', 'model']);
  if (messages !== 0) process.exitCode = 1;
  return [`\`${title}\``, softInvariants.length, messages, stored, storedStates];
});
printTable(
  'Exports in TVLA',
  ['Model', 'Soft invariants', "TVLA's messages", 'Stored by TVLA', 'Stored by softinv'],
  rows,
);
