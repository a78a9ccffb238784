/** Reads a failed assertion out of the SDK's text. `masm/assertions.ts` supplies what that text leaves out. */
import type { MidenErrorOptions } from "../../values/errors";

/** By their numbers. */
export const assertionTexts = /* @__PURE__ */ new Map<string, string>();
/** By source, its module. They are read only once something has failed. */
export const definedSources = /* @__PURE__ */ new Map<string, string>();

export function placeText(module: string, line: number, column: number): string {
  return `the assertion at ${module}:${line}:${column}`;
}

const NAME_IT = 'Write assert.err="what is wrong" to say which assertion it is, and why.';
const DEFINE_IT =
  "Only the number of its text came with the script. Give its source to defineNote or defineContract to see the text.";

/** `dump` is the SDK's own, where a text stands in Rust's quotes. */
export function readAssertion(dump: string): MidenErrorOptions | null {
  const found = /assertion failed[^"\n]*? with error (?:code: (\d+)|message: ((?:[^"\\\n]|\\.)*))/.exec(dump);
  if (!found) return null;
  const [, number = "", quoted] = found;
  const text = quoted?.replace(/\\(["'\\])/g, "$1") ?? assertionTexts.get(number);
  if (text === undefined) return { help: number === "0" ? NAME_IT : DEFINE_IT };
  const [, module, line, column] = /^the assertion at (\S+):(\d+):(\d+)$/.exec(text) ?? [];
  return module ? { module, line: Number(line), column: Number(column), help: NAME_IT } : { reason: text };
}
