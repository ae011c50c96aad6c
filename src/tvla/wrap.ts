// Breaks long lines of TVLA text after an operator or a comma, as far outside parentheses as fits.

const WIDTH = 120;
/** A line is not broken before this column, which would leave it mostly empty. */
const SHORTEST = 50;
const CONTINUATION = '    ';

/** The offsets of the spaces at which a line may break, each with a cost: its depth, then how tightly it binds. */
function breakPoints(line: string): { offset: number; cost: number }[] {
  const points: { offset: number; cost: number }[] = [];
  let depth = 0;
  for (const { 0: text, index } of line.matchAll(/"[^"]*"|[()]|(?:[&|?:,]|->|==>) /g)) {
    if (text === '(') depth++;
    else if (text === ')') depth--;
    else if (text[0] !== '"')
      points.push({ offset: index + text.length - 1, cost: 2 * depth + (text === '& ' ? 1 : 0) });
  }
  return points;
}

export function wrap(line: string): string {
  if (line.length <= WIDTH || line.startsWith('//')) return line;
  const indent = line.slice(0, line.search(/\S/)) + CONTINUATION;
  const points = breakPoints(line);
  const pieces: string[] = [];
  let [start, room, next] = [0, WIDTH, 0];
  while (line.length - start > room && next < points.length) {
    let best = next;
    for (let index = next + 1; index < points.length && points[index].offset - start <= room; index++) {
      if (points[best].offset - start < SHORTEST || points[index].cost <= points[best].cost) best = index;
    }
    pieces.push(line.slice(start, points[best].offset));
    [start, room, next] = [points[best].offset + 1, WIDTH - indent.length, best + 1];
  }
  return [...pieces, line.slice(start)].join(`\n${indent}`);
}
