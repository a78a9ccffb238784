import { badField } from "../../../values/errors";
import { isKeyword, tokenize, type Token } from "../../common/masm/tokens";

/** The `end` that closes the block which `opener` starts. */
function endOf(tokens: Token[], opener: Token): Token | undefined {
  let depth = 1;
  for (const token of tokens.slice(tokens.indexOf(opener) + 1)) {
    if (isKeyword(token, "if", "while", "repeat")) depth++;
    else if (isKeyword(token, "end") && --depth === 0) return token;
  }
  return undefined;
}

/** Adds instructions at the start and at the end of a script's `begin … end` block. */
export function wrapProgram(source: string, first: string, last: string): string {
  const tokens = tokenize(source);
  const begin = tokens.find((token) => isKeyword(token, "begin"));
  const end = begin && endOf(tokens, begin);
  if (!begin || !end) throw badField("script", "its source has no begin … end block.");
  return `${source.slice(0, begin.end)} ${first} ${source.slice(begin.end, end.start)}\n${last}\n${source.slice(end.start)}`;
}
