// Runs softinv and TVLA as whole processes, and measures wall time and peak memory.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const GNU_TIME = '/usr/bin/time';
const measuresMemory = process.platform === 'linux' && existsSync(GNU_TIME);

export const TVLA_HOME = process.env.TVLA_HOME && resolve(process.env.TVLA_HOME);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'softinv-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function timed(command, cwd) {
  const [program, ...args] = measuresMemory ? [GNU_TIME, '-f', '\npeak %M', ...command] : command;
  const start = performance.now();
  const { stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (error) throw error;
  const seconds = (performance.now() - start) / 1000;
  return { stdout, stderr, seconds, megabytes: Number(/peak (\d+)\s*$/.exec(stderr)?.[1]) / 1024 };
}

export function runSoftinv(args) {
  const run = timed([process.execPath, resolve('dist/softinv.cjs'), ...args, '--json', '--quiet']);
  const result = JSON.parse(run.stdout);
  if (result.error) throw new Error(`softinv ${args.join(' ')}: ${run.stderr}`);
  return { ...run, result };
}

/** TVLA writes beside its input, so it gets a copy of the folder. */
export function runTvla(folder, args) {
  const copy = mkdtempSync(join(tmpdir(), 'softinv-tvla-'));
  try {
    cpSync(folder, copy, { recursive: true });
    const run = timed(
      ['java', `-Dtvla.home=${TVLA_HOME}`, '-mx4g', '-jar', join(TVLA_HOME, 'lib/tvla.jar'), ...args, '-terse'],
      copy,
    );
    const output = run.stdout + run.stderr;
    const figure = (label) => Number(new RegExp(`${label}\\s*: (\\d+)`).exec(output)?.[1]);
    // TVLA exits with 0 even when it stops early.
    if (!output.includes('Analysis finished') || /analysis has stopped|Internal Error/i.test(output)) {
      throw new Error(`TVLA did not finish ${args.join(' ')}:\n${output.slice(0, 2000)}`);
    }
    return { ...run, stored: figure('number of structures in graph'), messages: figure('Total number of messages') };
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

export function medians(runs) {
  const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
  return {
    ...runs[0],
    seconds: median(runs.map(({ seconds }) => seconds)),
    megabytes: median(runs.map(({ megabytes }) => megabytes)),
  };
}

export function printTable(title, header, rows) {
  const line = (cells) =>
    `| ${cells.map((cell) => (cell === undefined || /NaN/.test(cell) ? '-' : cell)).join(' | ')} |`;
  console.log(
    [
      `### ${title}`,
      '',
      line(header),
      line(header.map((_, index) => (index === 0 ? '---' : '--:'))),
      ...rows.map(line),
      '',
    ].join('\n'),
  );
}
