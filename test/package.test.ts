// Installs the package as a user would. It needs the registry, so it runs only in the long suite.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { read, SLOW, scratch } from './support.js';

const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

test.runIf(SLOW).each(['tarball', 'git'])('the last commit installs from a %s and works', (kind) => {
  const at = scratch({
    'package.json': '{ "type": "module" }',
    'use.ts':
      "import { check, type Verdict } from 'softinv';\nexport const verdict: Verdict = (await check('inc.soft')).verdict;\n",
  });
  const repository = `git+${pathToFileURL(resolve('.'))}`;
  if (kind === 'tarball') run(at(), 'npm', 'pack', repository);
  run(
    at(),
    'npm',
    'install',
    kind === 'git' ? repository : `./${readdirSync(at()).find((name) => name.endsWith('.tgz'))}`,
  );
  expect(run(at(), 'npx', 'softinv', 'synth', 'treiber.soft', '--html', 'report.html', '--verbose')).toMatch(
    /^verified[\s\S]*Z3: unsat/,
  );
  expect(read(at('report.html'))).toContain('<svg');
  expect(
    run(
      at(),
      'node',
      '-e',
      "import('softinv').then(({ candidates }) => console.log(String(candidates('inc.soft').length)))",
    ),
  ).toBe('30\n');
  expect(
    run(
      at(),
      resolve('node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      'use.ts',
    ),
  ).toBe('');
});
