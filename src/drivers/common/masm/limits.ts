/**
 * The assembler runs on the page. It recurses over blocks and expressions, and a stack that overflows breaks the SDK
 * until a reload. It also unrolls every `repeat`, and works a constant out anew wherever it is used.
 */
import { isKeyword, type Token } from "./tokens";

export const MAX_SOURCE_LENGTH = 4 * 2 ** 20;
const MAX_DEPTH = 128;
const MAX_INSTRUCTIONS = 500_000;
const MAX_DECLARATIONS = 1024;
const MAX_TERMS = 512;
/** The assembler copies a procedure to each `exec` if it has no branch, and at most this many instructions. */
const MAX_INLINED = 2304;

const BRANCHES = ["if", "while", "call", "syscall"];
/** What a branch or a procedure that is not copied costs the assembler, in instructions. */
const BRANCH_COST = 8;

export type Excess = [token: Token, message: string];

const isWord = ({ text }: Token): boolean => /^[\w$]/.test(text);
const STARTS_ITEM = ["const", "type", "enum", "proc", "pub", "begin", "use", "adv_map", "@"];

function findDeepNesting(tokens: Token[]): Excess | undefined {
  let depth = 0;
  for (const token of tokens) {
    if (isKeyword(token, "if", "while", "repeat") || "([{<".includes(token.text)) depth++;
    if (isKeyword(token, "end") || ")]}>".includes(token.text)) depth = Math.max(0, depth - 1);
    if (depth > MAX_DEPTH) return [token, `it is nested deeper than the limit of ${MAX_DEPTH}`];
  }
  return undefined;
}

/** A size that counts in those of the declarations named. The assembler refuses a cycle. */
function sizes(
  items: Token[][],
  measure: (item: Token[], sizeOf: (name: string) => number) => number,
): (name: string) => number {
  const bodies = new Map(items.map((item) => [item[0]!.text, item]));
  const known = new Map<string, number>();
  return function sizeOf(name) {
    const body = bodies.get(name);
    if (body && !known.has(name)) known.set(name, 1).set(name, measure(body, sizeOf));
    return known.get(name) ?? 1;
  };
}

/** Each declaration of these kinds, as its tokens from its name on. */
function itemsOf(tokens: Token[], ...kinds: string[]): Token[][] {
  const items: Token[][] = [];
  let current: Token[] | undefined;
  for (const token of tokens) {
    if (!isKeyword(token, ...STARTS_ITEM)) current?.push(token);
    else if (kinds.includes(token.text)) items.push((current = token.text === "begin" ? [token] : []));
    else current = undefined;
  }
  return items.filter((item) => item.length > 0);
}

function findLongExpression(items: Token[][]): Excess | undefined {
  const terms = (item: Token[], sizeOf: (name: string) => number): number =>
    item.slice(1).reduce((sum, token) => sum + (isWord(token) ? sizeOf(token.text) : 0), 0);
  const sizeOf = sizes(items, terms);
  const long = items.find((item) => terms(item, sizeOf) > MAX_TERMS);
  return long && [long[0]!, `written out, it has more terms than the limit of ${MAX_TERMS}`];
}

/** Calls `onCount` with the count so far, after each instruction. */
function unroll(
  item: Token[],
  sizeOf: (name: string) => number,
  onCount?: (count: number, at: Token) => void,
): number {
  const factors = [1];
  let count = 0;
  for (const [index, token] of item.entries()) {
    const [factor, operand] = [factors.at(-1) ?? 1, item[index + 2]?.text ?? ""];
    if (isKeyword(token, "end")) factors.pop();
    // Each value of `push.1.2` is an instruction of its own.
    if (!isWord(token) || isKeyword(token, "end", "push")) continue;
    if (token.isSuffix && (!/^[\dA-Z]/.test(token.text) || isKeyword(item[index - 2], "repeat"))) continue;
    if (isKeyword(token, "if", "while")) factors.push(factor);
    if (isKeyword(token, "repeat")) factors.push(factor * (Number(operand.replaceAll("_", "")) || 1));
    const size = isKeyword(token, "exec") ? sizeOf(operand) : 1;
    count += factor * (size > MAX_INLINED || isKeyword(token, ...BRANCHES) ? BRANCH_COST : size);
    onCount?.(count, token);
  }
  return count;
}

function findLongCode(items: Token[][]): Excess | undefined {
  const sizeOf = sizes(items, (item, sizeOf) => {
    const branches = (token: Token, index: number): boolean =>
      isKeyword(token, ...BRANCHES) ||
      (isKeyword(token, "exec") && sizeOf(item[index + 2]?.text ?? "") > MAX_INLINED);
    return item.some(branches) ? Infinity : unroll(item, sizeOf);
  });
  let [total, past] = [0, undefined as Token | undefined];
  for (const item of items)
    total += unroll(item, sizeOf, (count, at) => void (total + count > MAX_INSTRUCTIONS && (past ??= at)));
  return (
    past && [
      past,
      `unrolled, the code has more instructions than the limit of ${MAX_INSTRUCTIONS}. Use while.true for a long loop`,
    ]
  );
}

/** Where the source passes a limit. */
export function findExcess(tokens: Token[]): Excess | undefined {
  const [code, values] = [itemsOf(tokens, "proc", "begin"), itemsOf(tokens, "const", "type")];
  const extra = code[MAX_DECLARATIONS] ?? values[MAX_DECLARATIONS];
  if (extra)
    return [extra[0]!, `a module has a limit of ${MAX_DECLARATIONS} procedures, and as many constants`];
  return findDeepNesting(tokens) ?? findLongExpression(values) ?? findLongCode(code);
}
