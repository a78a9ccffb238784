export interface Token {
  text: string;
  /** Index into the source string. */
  start: number;
  end: number;
  /** True for `end` in `exec.end` or `lib::end`, where a word is a name and never a keyword. */
  isSuffix: boolean;
}

const TOKEN = /#[^\n]*|"[^"\\\n]*(?:\\.[^"\\\n]*)*("?)|[\p{L}\p{N}_$]+|::|->|\S/gu;

/** Splits Miden Assembly into words, strings and punctuation, and drops the comments. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: whole, 1: closing, index: start } of source.matchAll(TOKEN)) {
    if (whole.startsWith("#")) continue;
    // A string that is not closed counts as its quote, with the rest of its line passed over.
    const text = closing === "" ? '"' : whole;
    const previous = tokens.at(-1)?.text;
    tokens.push({ text, start, end: start + text.length, isSuffix: previous === "." || previous === "::" });
  }
  return tokens;
}

export function isKeyword(token: Token | undefined, ...words: string[]): boolean {
  return token !== undefined && !token.isSuffix && words.includes(token.text);
}

/** Removes what editors add and the assembler refuses. Lines and columns stay as an editor shows them. */
export function normalizeSource(source: string): string {
  return source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}
