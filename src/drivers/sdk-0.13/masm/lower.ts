import { badField } from "../../../values/errors";
import { isKeyword, tokenize } from "../../common/masm/tokens";

/**
 * Turns `@note_script pub proc name`, which this SDK cannot parse, into a private procedure that `begin` runs.
 * What goes is overwritten with spaces, so that errors still point into the original source.
 */
export function lowerNoteScript(source: string): string {
  const tokens = tokenize(source);
  const [marked, ...others] = tokens.flatMap((token, index) =>
    token.text === "@" && tokens[index + 1]?.text === "note_script" ? [index] : [],
  );
  if (marked === undefined) return source;
  const refuse = (reason: string): never => {
    throw badField("code", reason, "COMPILE_FAILED");
  };
  if (others.length > 0) refuse("only one procedure can be marked @note_script.");
  if (tokens.some((token) => isKeyword(token, "begin"))) refuse("use @note_script or begin … end, not both.");
  const procAt = tokens.findIndex((token, index) => index > marked && isKeyword(token, "proc"));
  const name = procAt < 0 ? refuse("@note_script must stand before a procedure.") : tokens[procAt + 1]?.text;

  const unwanted = tokens.filter(
    (token, index) =>
      index === marked ||
      index === marked + 1 ||
      (isKeyword(token, "pub") && isKeyword(tokens[index + 1], "proc")),
  );
  const blanked =
    unwanted
      .map(
        ({ start, end }, index) =>
          source.slice(unwanted[index - 1]?.end ?? 0, start) + " ".repeat(end - start),
      )
      .join("") + source.slice(unwanted.at(-1)!.end);
  return `${blanked}\nbegin exec.${name} end\n`;
}
