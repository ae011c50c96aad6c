// The sweep as an SVG picture: one panel for each kind of cost, against the number of soft invariants.
import { basename } from 'node:path';
import type { SweepPoint } from '../../synthesis/analysis.js';
import { plain } from '../style.js';
import { bySize, median, QUANTITIES, type Quantity, type SweepDocument, sweepPoints } from './sweep.js';
import { grouped, rounded } from './table.js';

const PANEL = { width: 420, height: 260, left: 64, right: 28, top: 30, bottom: 50 };
const HEADING_HEIGHT = 62;
const LONGEST_NAME = 48;
const INK = { data: '#1f5fa8', alarm: '#c0392b', rule: '#dddddd', text: '#222222' };

/** Also drops what XML does not allow at all. */
function escaped(text: string): string {
  return plain(text)
    .replaceAll(/[\p{Cs}\uFFFE\uFFFF]/gu, '')
    .replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(name: string, attributes: Readonly<Record<string, string | number>>, content = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? rounded(value, 1) : escaped(value)}"`,
  );
  return `<${name}${written.join('')}>${content}</${name}>`;
}

function label(text: string, x: number, y: number, style: Readonly<Record<string, string | number>> = {}): string {
  return element('text', { x, y, ...style }, escaped(text));
}

/** Round values from 0 to `most` or just past it, at least `finest` apart. */
function ticks(most: number, finest: number): number[] {
  const rough = Math.max(most / 6, finest);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, index) => rounded(index * step, 6));
}

function panel(points: readonly SweepPoint[], { key, title, digits }: Quantity): string[] {
  const { width, height, left, right, top, bottom } = PANEL;
  const largest = (of: 'size' | Quantity['key']): number =>
    points.reduce((most, point) => Math.max(most, point[of]), 0);
  const widest = Math.max(largest('size'), 1);
  const across = ticks(widest, 1).filter((size) => size <= widest);
  const up = ticks(largest(key), 10 ** -digits);
  const x = (size: number): number => left + ((width - left - right) * size) / widest;
  const y = (value: number): number => height - bottom - ((height - top - bottom) * value) / Math.max(...up);
  const medians = bySize(points).map((runs) => [x(runs[0].size), y(median(runs.map((run) => run[key])))]);
  return [
    label(title, left, top - 12, { 'font-weight': 'bold', 'font-size': 13 }),
    ...up.flatMap((value) => [
      element('line', {
        x1: left,
        x2: width - right,
        y1: y(value),
        y2: y(value),
        stroke: value === 0 ? INK.text : INK.rule,
      }),
      label(grouped(value), left - 8, y(value) + 4, { 'text-anchor': 'end' }),
    ]),
    ...across.flatMap((size) => [
      element('line', { x1: x(size), x2: x(size), y1: y(0), y2: y(0) + 4, stroke: INK.text }),
      label(grouped(size), x(size), y(0) + 18, { 'text-anchor': 'middle' }),
    ]),
    label('soft invariants', (left + width - right) / 2, y(0) + 36, { 'text-anchor': 'middle' }),
    element('polyline', {
      points: medians.map((point) => point.map((value) => rounded(value, 1)).join()).join(' '),
      fill: 'none',
      stroke: INK.data,
      'stroke-width': 2,
    }),
    ...points.map((point) =>
      element('circle', {
        cx: x(point.size),
        cy: y(point[key]),
        r: 3.5,
        fill: point.proves ? INK.data : INK.alarm,
        opacity: 0.5,
      }),
    ),
  ];
}

/** Plots the sweep in a result of `overdefine`. */
export function sweepPlot(document: SweepDocument): string {
  const points = sweepPoints(document);
  const name = [...basename(document.model)];
  const title = `Cost of over-defining ${name.slice(0, LONGEST_NAME).join('')}${name.length > LONGEST_NAME ? '...' : ''}`;
  const alarms = points.every(({ proves }) => proves) ? '' : ' Red runs ended at an alarm.';
  const [width, height] = [2 * PANEL.width, HEADING_HEIGHT + 2 * PANEL.height];
  const content = [
    element('title', {}, escaped(title)),
    element('rect', { width, height, fill: 'white' }),
    label(title, PANEL.left, 28, { 'font-weight': 'bold', 'font-size': 16 }),
    label(
      `Each dot is one run with a random superset of the minimal set. The line joins the medians.${alarms}`,
      PANEL.left,
      47,
    ),
    ...QUANTITIES.map((quantity, index) => {
      const transform = `translate(${(index % 2) * PANEL.width} ${HEADING_HEIGHT + (index >> 1) * PANEL.height})`;
      return element('g', { transform }, `\n${panel(points, quantity).join('\n')}\n`);
    }),
  ];
  const frame = { xmlns: 'http://www.w3.org/2000/svg', role: 'img', width, height, viewBox: `0 0 ${width} ${height}` };
  const type = { 'font-family': 'sans-serif', 'font-size': 12, fill: INK.text };
  return `${element('svg', { ...frame, ...type }, `\n${content.join('\n')}\n`)}\n`;
}
