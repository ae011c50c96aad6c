// Lays out DOT as SVG, with Graphviz.
import { instance } from '@viz-js/viz';

/** Graphviz takes seconds over denser graphs, and nobody can read them. */
export const MOST_ARROWS = 150;

/** Each result is one `<svg>` element, which is also a whole file. */
export async function layOut(graphs: readonly string[]): Promise<string[]> {
  const viz = await instance();
  return graphs.map((dot) => {
    const svg = viz.renderString(dot, { format: 'svg' });
    return svg.slice(svg.indexOf('<svg')).replaceAll(/^(<!--.*-->|<title>.*<\/title>)\n/gm, '');
  });
}
