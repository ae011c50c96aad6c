// Shared by the tests: scratch folders, the bundled files, and the built executable.
import { spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const SLOW = process.env.SOFTINV_SLOW === '1';
export const EXECUTABLE = resolve('dist/softinv.cjs');

export const read = (path: string) => readFileSync(path, 'utf8');

export const modelsIn = (folder: string) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.soft'))
    .map((name) => `${folder}/${name}`);

/** A folder that lasts for the test. Its name has a space, as users' folders do. */
export function scratch(files: Record<string, string | Buffer> = {}, copyOf?: string) {
  const folder = mkdtempSync(join(tmpdir(), 'softinv test '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  if (copyOf) cpSync(copyOf, folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (...name: string[]) => join(folder, ...name);
}

export const fileOf = (name: string, content: string) => scratch({ [name]: content })(name);

export const candFile = (names: readonly string[]) => fileOf('set.cand', names.join('\n'));

/** Fails if the text is not there, so that a rewritten model cannot quietly stay the original. */
export function replaced(text: string, from: string | RegExp, to: string) {
  const result = text.replace(from, to);
  if (result === text) throw new Error(`${from} does not occur`);
  return result;
}

/** A copy of models/tvla in which one file is rewritten. Returns the path of `name` in it. */
export function editedTvla(name: string, edit: (text: string) => string) {
  return scratch({ [name]: edit(read(`models/tvla/${name}`)) }, 'models/tvla')(name);
}

export function start(args: readonly string[], options: { cwd?: string; env?: Record<string, string> } = {}) {
  const { FORCE_COLOR, NO_COLOR, ...inherited } = process.env;
  const child = spawn(process.execPath, [EXECUTABLE, ...args], {
    cwd: options.cwd,
    env: { ...inherited, ...options.env },
  });
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (chunk) => {
    stdout += chunk;
  });
  child.stderr.setEncoding('utf8').on('data', (chunk) => {
    stderr += chunk;
  });
  const ended = new Promise<{ code: number | null; stdout: string; stderr: string }>((done) =>
    child.on('close', (code) => done({ code, stdout, stderr })),
  );
  return { child, ended };
}

export const softinv = (...args: string[]) => start(args).ended;
