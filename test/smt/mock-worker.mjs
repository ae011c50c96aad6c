// Stands in for the Z3 worker: it hangs or dies on request, and otherwise echoes the text.
import { parentPort } from 'node:worker_threads';

parentPort.on('message', ({ kind, text }) => {
  if (kind !== 'run') return;
  if (text === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  if (text === 'exit') process.exit(7);
  if (text === 'throw') throw new Error('out of memory');
  console.log('noise');
  console.error('noise');
  parentPort.postMessage(text);
});
