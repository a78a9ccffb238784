/** This SDK takes a script only as a marked procedure, and offers only a component's marked procedures. */
import { badField } from "../../../values/errors";
import type { Compiled } from "../../common/masm/diagnostics";
import { isKeyword, tokenize, type Token } from "../../common/masm/tokens";
import { randomWord } from "../../../values/words";

type Mark = "transaction_script" | "note_script" | "account_procedure";

function findMark(tokens: Token[], mark: Mark): number {
  return tokens.findIndex((token, at) => token.text === "@" && tokens[at + 1]?.text === mark);
}

/** Turns `begin` into the start of a marked procedure, on the same line. */
export function raiseScript(source: string, mark: Mark): Compiled {
  const tokens = tokenize(source);
  const begin = tokens.find((token) => isKeyword(token, "begin"));
  const marks = tokens.filter((token, at) => token.text === "@" && tokens[at + 1]?.text === mark);
  if (marks.length > 1)
    throw badField("code", `only one procedure can be marked @${mark}.`, "COMPILE_FAILED");
  if (!begin) return { code: source, toSource: (index) => index };
  if (marks.length > 0) throw badField("code", `use @${mark} or begin … end, not both.`, "COMPILE_FAILED");
  const start = `@${mark} pub proc begin_of_script`;
  return {
    code: source.slice(0, begin.start) + start + source.slice(begin.end),
    mayExport: true,
    toSource: (index) =>
      index < begin.start ? index : Math.max(begin.start, index - start.length + begin.text.length),
  };
}

/** A source that marks none of its procedures offers all its public ones. */
export function raiseComponent(source: string): string {
  const tokens = tokenize(source);
  if (findMark(tokens, "account_procedure") >= 0) return source;
  const starts = tokens.flatMap((token, at) =>
    isKeyword(token, "pub") && isKeyword(tokens[at + 1], "proc") && tokens[at - 1]?.text !== "auth_script"
      ? token.start
      : [],
  );
  return [0, ...starts].map((start, at) => source.slice(start, starts[at])).join("@account_procedure ");
}

/** The SDK's `AdviceInputs` cannot be filled, so a script is given its advice as constants, and unpacks the stack first. */
export function withAdvice(code: string, map: [bigint[], bigint[]][], stack: bigint[]): string {
  const tokens = tokenize(code);
  const marked = findMark(tokens, "transaction_script");
  let last = tokens.findIndex((token, at) => at > marked && isKeyword(token, "proc")) + 1;
  // A signature may follow the name: a list, an arrow, and a type or another list.
  const skipList = (): void => {
    for (let depth = 0; tokens[last + 1] && (depth > 0 || tokens[last + 1]!.text === "("); last++)
      depth += Number(tokens[last + 1]!.text === "(") - Number(tokens[last + 1]!.text === ")");
  };
  skipList();
  if (tokens[last + 1]?.text === "->") {
    if (tokens[++last + 1]?.text === "(") skipList();
    else last++;
  }
  const stackKey = randomWord();
  const entries = [...map, ...(stack.length > 0 ? [[stackKey, stack] as const] : [])];
  const constants = entries.map(
    ([key, values], at) => `adv_map ADVICE_${at}([${key.join(", ")}]) = [${values.join(", ")}]`,
  );
  const unpack = stack.length > 0 ? `push.${stackKey.toReversed().join(".")} adv.push_mapval dropw` : "";
  const end = tokens[last]?.end ?? code.length;
  return `${code.slice(0, end)} ${unpack} ${code.slice(end)}\n${constants.join("\n")}\n`;
}
