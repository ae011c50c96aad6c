// The thread that runs Z3: it answers each piece of SMT-LIB text with Z3's output.
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import type { Request } from './solver.js';

/** The part of z3-solver's Emscripten module that is used. It is internal, so the package's version is pinned. */
interface Z3Module {
  readonly HEAPU32: Uint32Array;
  UTF8ToString(pointer: number): string;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_global_param_reset_all(): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
}

/** By default the module prints straight to the process's own file descriptors. */
type Loader = (options: { print(line: string): void; printErr(line: string): void }) => Promise<Z3Module>;

/** WebAssembly is compiled on first use, so this much is done before a query waits for it. */
const WARM_UP = `(set-option :produce-unsat-cores true)(set-logic QF_FD)(declare-const a Bool)(declare-const b Bool)
(assert (let ((c (and a b))) (or c (not a))))(check-sat)(get-value (a))(check-sat-assuming (a (not b)))(get-unsat-core)`;

// The package's public entry points load slowly, start a further thread for each call, and free text still in use.
const load: Loader = createRequire(import.meta.url)('z3-solver/build/z3-built.js');
const silent = (): void => undefined;
const z3 = await load({ print: silent, printErr: silent });

function newContext(): number {
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  z3._Z3_del_config(config);
  z3._set_noop_error_handler(context);
  return context;
}

let context = newContext();

function run(text: string): string {
  const bytes = Buffer.from(`${text}\0`);
  const pointer = z3._malloc(bytes.length);
  new Uint8Array(z3.HEAPU32.buffer).set(bytes, pointer);
  const output = z3.UTF8ToString(z3._Z3_eval_smtlib2_string(context, pointer));
  z3._free(pointer);
  return output;
}

/** A new context, not `(reset)`, so that no answer depends on the queries before it. */
function reset(): void {
  z3._Z3_del_context(context);
  z3._Z3_global_param_reset_all();
  context = newContext();
}

run(WARM_UP);
reset();
parentPort?.on('message', (request: Request) => {
  if (request.kind === 'reset') reset();
  else parentPort?.postMessage(run(request.text));
});
