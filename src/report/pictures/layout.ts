// Lays out DOT as SVG, with Graphviz.
import { instance } from '@viz-js/viz';

/** Graphviz takes seconds over denser graphs, and nobody can read them. */
export const MOST_ARROWS = 150;

/** Each result is one `<svg>` element, which is also a whole file. */
export async function layOut(graphs: readonly string[]): Promise<string[]> {
  const viz = await instance();
  return graphs.map((dot) => {
    const svg = viz.renderString(dot, { format: 'svg' });
    const element = svg.slice(svg.indexOf('<svg')).replaceAll(/^(<!--.*-->|<title>.*<\/title>)\n/gm, '');
    // Graphviz's own dots are too sparse to follow.
    const dotted = element.replaceAll('stroke-dasharray="1,5"', 'stroke-dasharray="2,3"');
    return dotted.replace('>', '>\n<title>A state of the model: its threads and its heap</title>');
  });
}
