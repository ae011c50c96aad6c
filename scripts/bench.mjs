// The benchmark: `npm run bench -- [--runs N] [--corpus DIR] [systems] [corpus] [growth]`. See docs/performance.md.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { moreCandidates, moreLocations } from './bench/families.mjs';
import { medians, printTable, runSoftinv, runTvla, scratchFolder, TVLA_HOME } from './bench/measure.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, corpus: { type: 'string', default: '../shared/corpus' } },
});
const scratch = scratchFolder();
const TVLA_MODELS = 'models/tvla';

/** Runs the tasks in turn, several times over, so that a slow spell of the machine hits them all. */
function alternate(tasks, runs = Number(values.runs)) {
  const rounds = Array.from({ length: runs }, () => tasks.map((task) => task?.()));
  return tasks.map((task, index) => task && medians(rounds.map((round) => round[index])));
}

function written(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

const ours =
  (...args) =>
  () =>
    runSoftinv([...args, '--stats']);
const theirs = (folder, ...args) => TVLA_HOME && (() => runTvla(folder, args));
const cost = (run) => [run?.seconds.toFixed(2), run?.megabytes.toFixed(0)];
const times = (a, b) => a && b && `${(a / b).toFixed(1)}x`;
const WORK = ['Focused', 'Coerced', 'Discarded'];
const work = ({ result }) => [result.work.focused, result.work.coerced, result.work.discarded];
const states = ({ result }) => (result.verdict === 'verified' ? result.states : result.verdict);

function everyCandidate(model, set) {
  const conditional = set.split('\n').filter((line) => line.startsWith('c'));
  return written('all.cand', [...runSoftinv(['candidates', model]).result.candidates, ...conditional].join('\n'));
}

function systems() {
  const rows = [
    ['Inc, uncollapsed', 'inc', ['-DUNCOLLAPSED']],
    ['Stack', 'stack', ['-DSOFT'], 'treiber'],
    ['MS queue', 'queue', ['-DSOFT'], 'ms_queue'],
    ['DGLM queue', 'queue', ['-DSOFT', '-DDGLM'], 'dglm_queue'],
  ].map(([title, name, macros, soft]) => {
    const tvp = `${TVLA_MODELS}/${name}.tvp`;
    const [tvla, check, ...synths] = alternate([
      theirs(TVLA_MODELS, name, name, ...macros),
      ours('check', tvp, ...macros),
      ...(soft ? [ours('synth', tvp, ...macros.slice(1)), ours('synth', `models/${soft}.soft`)] : []),
    ]);
    return { title, tvla, check, synths };
  });
  printTable(
    'One check',
    ['System', 'States', 's', 'MB', 'TVLA s', 'TVLA MB', 'Faster', 'Smaller', ...WORK],
    rows.map(({ title, tvla, check }) => [
      title,
      states(check),
      ...cost(check),
      ...cost(tvla),
      times(tvla?.seconds, check.seconds),
      times(tvla?.megabytes, check.megabytes),
      ...work(check),
    ]),
  );
  printTable(
    'A whole synthesis, against one TVLA check',
    ['System', 'Set', 'States', 's', 'MB', 'Faster', 'Runs', 'Restarts', 'Z3 calls', ...WORK],
    rows.flatMap(({ title, tvla, synths }) =>
      synths.map((synth, index) => {
        const { softInvariants, work: done } = synth.result;
        return [
          `${title}, ${['.tvp', '.soft'][index]}`,
          softInvariants.length,
          states(synth),
          ...cost(synth),
          times(tvla?.seconds, synth.seconds),
          done.runs,
          done.restarts,
          done.solverCalls,
          ...work(synth),
        ];
      }),
    ),
  );
  const stack = `${TVLA_MODELS}/stack.tvp`;
  const own = runSoftinv(['check', stack, '-DSOFT']).result.softInvariants.join('\n');
  const complete = written(
    'complete.cand',
    runSoftinv(['candidates', stack, '--conditional']).result.candidates.join('\n'),
  );
  const sets = alternate(
    [['-DSOFT'], ['--with', everyCandidate(stack, own)], ['--with', complete]].map((args) =>
      ours('check', stack, ...args),
    ),
    3 * values.runs,
  );
  printTable(
    'The stack, over-defined',
    ['Soft invariants', 'States', 's', 'MB', 'Against the 36'],
    sets.map((run) => [
      run.result.softInvariants.length,
      states(run),
      ...cost(run),
      `${(run.seconds / sets[0].seconds).toFixed(2)}x`,
    ]),
  );
}

function corpus() {
  const list = join(values.corpus, 'expected.json');
  if (!TVLA_HOME || !existsSync(list)) return console.log(`The corpus needs TVLA_HOME and ${list}: skipped.\n`);
  const rows = JSON.parse(readFileSync(list, 'utf8')).flatMap((run) => {
    const folder = join(values.corpus, run.dir);
    const macros = Object.entries(run.defines).map(([name, value]) => `-D${name}(${value})`);
    const [tvp, tvs] = [run.tvp, run.tvs].map((file) => file.replace(/\.tv[ps]$/, ''));
    const tasks = [
      theirs(folder, tvp, tvs, '-join', run.join, ...macros, ...(run.properties ? ['-props', run.properties] : [])),
      ours(
        'check',
        join(folder, run.tvp),
        '--tvs',
        join(folder, run.tvs),
        '--no-triage',
        '--join',
        run.join === 'rel' ? 'relational' : 'partial',
        ...macros,
        ...(run.properties ? ['--props', join(folder, run.properties)] : []),
      ),
    ];
    const [first] = alternate([tasks[0]], 1);
    if (first.seconds <= 2) return [];
    // A run of minutes varies too little to be worth repeating.
    const [tvla, check] = first.seconds > 30 ? [first, alternate([tasks[1]])[0]] : alternate(tasks);
    return [{ name: run.name, tvla, check, ratio: tvla.seconds / check.seconds }];
  });
  const mean = Math.exp(rows.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / rows.length);
  printTable(
    'Corpus runs that take TVLA over 2 s',
    ['Run', 'Stored', 's', 'MB', 'TVLA s', 'TVLA MB', 'Faster'],
    [
      ...rows.map(({ name, tvla, check, ratio }) => [
        name,
        check.result.storedStates,
        ...cost(check),
        ...cost(tvla),
        times(ratio, 1),
      ]),
      ['Geometric mean', '', '', '', '', '', times(mean, 1)],
    ],
  );
}

function growth() {
  const SCALES = [1, 2, 5, 10];
  const table = (title, argsAt) => {
    const runs = SCALES.map((scale) => alternate([ours('check', ...argsAt(scale))])[0]);
    const against = (figure) => (run) => times(figure(run), figure(runs[0]));
    const ratios = [({ result }) => result.work.coerced, ({ seconds }) => seconds, ({ megabytes }) => megabytes].map(
      against,
    );
    printTable(
      title,
      ['Scale', 'Soft invariants', 'States', 'Stored', 'Coerced', 's', 'MB', 'Work', 'Time', 'Memory'],
      runs.map((run, index) => [
        SCALES[index],
        run.result.softInvariants.length,
        states(run),
        run.result.storedStates,
        run.result.work.coerced,
        ...cost(run),
        ...ratios.map((ratio) => ratio(run)),
      ]),
    );
  };
  table('Growth with locations', (scale) => {
    const { model, set } = moreLocations(scale);
    return [written('family.soft', model), '--with', written('family.cand', set)];
  });
  const { candidates } = runSoftinv(['candidates', 'models/ms_queue.soft']).result;
  const predicates = candidates.filter((name) => name.startsWith('if[idle,')).length;
  table('Growth with candidates', (scale) => {
    const { model, set } = moreCandidates(scale, predicates);
    const path = written('family.soft', model);
    return [path, '--with', everyCandidate(path, set)];
  });
}

const groups = { systems, corpus, growth };
const unknown = positionals.find((name) => !Object.hasOwn(groups, name));
if (unknown || !(values.runs >= 1)) {
  console.error(`usage: npm run bench -- [--runs N] [--corpus DIR] [${Object.keys(groups).join('] [')}]`);
  process.exit(2);
}
console.log(
  `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}; medians of ${values.runs} runs.\n`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(groups)) groups[name]();
