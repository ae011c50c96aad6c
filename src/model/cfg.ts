// The shape of a model's control-flow graph.
import type { Edge, Model } from './model.js';

export function edgesBySource({ edges }: Model): Map<string, Edge[]> {
  const outgoing = new Map<string, Edge[]>();
  for (const edge of edges) {
    for (const node of [edge.from, edge.to]) if (!outgoing.has(node)) outgoing.set(node, []);
    outgoing.get(edge.from)?.push(edge);
  }
  return outgoing;
}

/** All nodes in reverse post-order from the entry, then those it cannot reach. */
export function reversePostOrder(model: Model): string[] {
  const outgoing = edgesBySource(model);
  const seen = new Set([model.entry]);
  const finished: string[] = [];
  const stack = [{ node: model.entry, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const edge = outgoing.get(top.node)?.[top.next++];
    if (!edge) {
      finished.push(top.node);
      stack.pop();
    } else if (!seen.has(edge.to)) {
      seen.add(edge.to);
      stack.push({ node: edge.to, next: 0 });
    }
  }
  return [...finished.reverse(), ...[...outgoing.keys()].filter((node) => !seen.has(node))];
}

/** Where threads interleave: the state node, unless that only starts a prologue; then the most branching target. */
export function interleavingNode(model: Model): string {
  const incoming = new Map<string, number>();
  for (const { to } of model.edges) incoming.set(to, (incoming.get(to) ?? 0) + 1);
  if (incoming.has(model.stateNode)) return model.stateNode;
  return [...incoming].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [model.stateNode, 0])[0];
}
