// Splits a file into preprocessor tokens, each of which knows where it came from.
import { InputError, type Note, type SourceFile, type Span } from '../model/source.js';

/** The macro call or `#include` that brought a token in. */
export interface Origin {
  readonly message: string;
  readonly token: Token;
}

export interface Token extends Span {
  readonly text: string;
  /** Whether white space or a comment precedes it. */
  readonly spaced: boolean;
  readonly origin: Origin | undefined;
}

const SHOWN_ORIGINS = 12;

// TVLA's strings have no escapes. One may span lines, but only if its end looks like an end: otherwise a missing
// quote would be reported at the next string.
const LEXEME = /[ \t]+|[\w$]+|\\[ \t]*\n|\/[/*]|"[^"\n]*"|"[^"#]*"(?=\s)|##|[\s\S]/uy;

export function isWord(text: string): boolean {
  return /^[A-Za-z_$]/.test(text);
}

export function spanOf({ file, line, column }: Token): Span {
  return { file, line, column };
}

export function originNotes(token: Token): Note[] {
  const notes: Note[] = [];
  for (let origin = token.origin; origin && notes.length < SHOWN_ORIGINS; origin = origin.token.origin) {
    notes.push({ message: origin.message, span: spanOf(origin.token) });
  }
  return notes;
}

export function errorAt(token: Token, message: string, notes: readonly Note[] = []): InputError {
  return new InputError(message, spanOf(token), [...originNotes(token), ...notes]);
}

export function joinTokens(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');
}

/** The tokens of each non-empty logical line: continuations are joined and comments dropped. */
export function tokenize(file: SourceFile, origin?: Origin): Token[][] {
  const { text } = file;
  const lines: Token[][] = [];
  let tokens: Token[] = [];
  let [offset, line, lineStart, spaced] = [0, 1, 0, true];
  const tokenHere = (lexeme: string): Token => ({
    text: lexeme,
    spaced,
    origin,
    file,
    line,
    column: offset - lineStart + 1,
  });
  while (offset < text.length) {
    LEXEME.lastIndex = offset;
    LEXEME.test(text);
    let end = LEXEME.lastIndex;
    const lexeme = text.slice(offset, end);
    const first = lexeme[0];
    if (lexeme === '//') {
      // In TVLA, unlike C, a backslash does not continue such a comment.
      const lineEnd = text.indexOf('\n', end);
      end = lineEnd < 0 ? text.length : lineEnd;
    } else if (lexeme === '/*') {
      end = text.indexOf('*/', end) + 2;
      if (end < 2) throw errorAt(tokenHere(lexeme), "this comment is never closed with '*/'");
      spaced = true;
    } else if (first === ' ' || first === '\t') {
      spaced = true;
    } else if (first === '\n') {
      if (tokens.length > 0) lines.push(tokens);
      tokens = [];
      spaced = true;
    } else if (first !== '\\' || lexeme.length === 1) {
      tokens.push(tokenHere(lexeme));
      spaced = false;
    }
    for (; offset < end; offset++) {
      if (text[offset] !== '\n') continue;
      line++;
      lineStart = offset + 1;
    }
  }
  return tokens.length > 0 ? [...lines, tokens] : lines;
}
