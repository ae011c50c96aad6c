// Generates larger relatives of the Michael-Scott queue, to measure growth.
import { readFileSync } from 'node:fs';

const QUEUE = readFileSync('models/ms_queue.soft', 'utf8');
const SET = readFileSync('candidates/ms_queue.cand', 'utf8');
const copies = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');

/** The queue with `scale` copies of each operation, and its minimal set for each copy. */
export function moreLocations(scale) {
  const start = QUEUE.indexOf('op enqueue');
  const renamed = (text, copy) => text.replaceAll(/\b(enqueue|dequeue)(?=[\d(])/g, `$1${copy}_`);
  return {
    model: QUEUE.slice(0, start) + copies(scale, (copy) => renamed(QUEUE.slice(start), copy)),
    set: copies(scale, (copy) => renamed(SET, copy)),
  };
}

/** The queue with Boolean locals that multiply its `predicates` thread predicates by `scale`. Two steps set them. */
export function moreCandidates(scale, predicates) {
  const flags = (scale - 1) * predicates;
  const declare = copies(flags, (flag) => `  var f${flag}: Bool;\n`);
  const set = (parity) => copies(flags, (flag) => (flag % 2 === parity ? ` f${flag} = true;` : ''));
  const model = QUEUE.replace('  n = new Node;', `${declare}  atomic { n = new Node;${set(0)} }`)
    .replace('  var v: Data;\n', `  var v: Data;\n${declare}`)
    .replace('head = Head;', `atomic { head = Head;${set(1)} }`);
  return { model, set: SET };
}
