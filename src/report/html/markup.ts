// Builds HTML in which every interpolated string is escaped.

/** HTML that is safe as it stands. */
export class Markup {
  constructor(readonly text: string) {}
}

/** `false` and `undefined` give nothing, so that a part can be conditional. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === undefined || content === false) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content)
    .replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll(/[^\t\n\P{Cc}]/gu, ' ');
}

/** Attribute values must be quoted. The template's own indentation is dropped. */
export function html(template: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(template.map((part, index) => part.replaceAll(/\n +/g, '\n') + render(contents[index])).join(''));
}
