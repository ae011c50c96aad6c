// The HTML report: one page that needs no other file.
import type { Analysis } from '../../synthesis/analysis.js';
import type { PictureOptions } from '../pictures/files.js';
import { pictureFiles } from '../pictures/files.js';
import { formatAnalysis } from '../text.js';
import { html, Markup } from './markup.js';

export async function page(analysis: Analysis, options: PictureOptions = {}): Promise<string> {
  const files = Object.entries(await pictureFiles(analysis, 'svg', options));
  return html`<!doctype html>
    <meta charset="utf-8">
    <title>${analysis.subject.path}: ${analysis.verdict}</title>
    <pre>${formatAnalysis(analysis, { detail: 'verbose' })}</pre>
    ${files.filter(([name]) => name.endsWith('.svg')).map(([, svg]) => new Markup(svg))}`.text;
}
