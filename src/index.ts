// The library: everything that a program may import from 'softinv'.
export { type AnalysisOptions, certify, check, minimize, synthesize } from './api/analyse.js';
export { type BundledModel, bundledModels } from './api/bundled.js';
export { type LoadedModel, load } from './api/load.js';
export type { Files, Result } from './api/result.js';
export { candidates, exportToTvla } from './api/translate.js';
export { InputError, type Span } from './model/source.js';
export type * from './report/document.js';
export { formatError } from './report/errors.js';
export type { TextOptions } from './report/style.js';
export type { Verdict } from './synthesis/analysis.js';
export type { Phase, Progress } from './synthesis/context.js';
export type { LoadOptions } from './synthesis/subject/subject.js';
export type { SynthesisOptions } from './synthesis/synthesize.js';
