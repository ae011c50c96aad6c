// Terminal styling, and the small wording helpers of text reports.
import picocolors from 'picocolors';

export type Colors = ReturnType<typeof picocolors.createColors>;

export interface TextOptions {
  readonly color?: boolean;
  /** `quiet`: the verdict line alone. `verbose`: also the rounds, the reasons for each member, and the timing. */
  readonly detail?: 'quiet' | 'normal' | 'verbose';
  /** Columns available. */
  readonly width?: number;
}

export function colorsFor({ color }: TextOptions): Colors {
  return picocolors.createColors(color ?? false);
}

export function count(amount: number, noun: string): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

/** Text from a model, on one line and without characters that a terminal would act on. */
export function plain(text: string): string {
  return text.replaceAll(/(\\n|\p{Cc})+/gu, ' ').trim();
}
