import { encodeText } from "../../../values/bytes";
import { messageOf, MidenError } from "../../../values/errors";
import { findExcess } from "./limits";
import { isKeyword, tokenize, type Token } from "./tokens";

interface Finding {
  /** Index into the source string. */
  start: number;
  length: number;
  message?: string;
  help?: string;
}

/** What the assembler was given in place of a source. */
export interface Compiled {
  code: string;
  /** Turns a place in `code` into the one in the source. */
  toSource(index: number): number;
  /** Whether a script may have public procedures. */
  mayExport?: boolean;
}

const TODAYS_FORMS = new Map([
  ["use", "use miden::core::sys"],
  ["export", "pub proc name"],
  ["const", "const NAME = 1"],
  ["proc", "proc name"],
]);

function at(token: Token, message?: string, help?: string): Finding {
  return { start: token.start, length: token.text.length, message, help };
}

function findOldSyntax(tokens: Token[]): Finding | undefined {
  for (const [index, token] of tokens.entries()) {
    const next = tokens[index + 1]?.text;
    const form = next === "." && !token.isSuffix ? TODAYS_FORMS.get(token.text) : undefined;
    if (form) return at(token, undefined, `\`${token.text}.\` is the syntax before 0.13. Write \`${form}\`.`);
    if (token.text === "std" && next === "::" && isKeyword(tokens[index - 1], "use")) {
      return at(token, undefined, "`std::` is the name before 0.13. Write `miden::core::`.");
    }
  }
  return undefined;
}

/** The SDK reports every mistake in naming as a bare "syntax error", so the common ones are looked for here. */
function findBadName(tokens: Token[]): Finding | undefined {
  const declared = new Set<string>();
  const imported = new Set<string>();
  let inImport = false;
  for (const [index, token] of tokens.entries()) {
    const previous = tokens[index - 1];
    if (isKeyword(previous, "proc", "const", "adv_map")) {
      if (declared.has(token.text)) return at(token, `\`${token.text}\` is defined twice`);
      declared.add(token.text);
    }
    const joined = [token.text, previous?.text].some((text) => text === "::" || text === "->");
    inImport = isKeyword(previous, "use") || (inImport && joined);
    if (inImport) imported.add(token.text);
  }
  for (const [index, token] of tokens.entries()) {
    if (!/^[A-Za-z_]/.test(token.text) || declared.has(token.text) || imported.has(token.text)) continue;
    const previous = tokens[index - 1]?.text;
    if (previous === "." && isKeyword(tokens[index - 2], "exec", "call", "procref")) {
      return tokens[index + 1]?.text === "::"
        ? at(token, `module \`${token.text}\` is not imported`, "Import it with `use`.")
        : at(token, `procedure \`${token.text}\` is not defined`);
    }
    if ((previous === "." || previous === "=") && /^[A-Z][A-Z0-9_]*$/.test(token.text)) {
      return at(token, `constant \`${token.text}\` is not defined`);
    }
  }
  return undefined;
}

const NO_BEGIN = {
  message: "the script has no `begin`",
  help: "Put what it is to run between `begin` and `end`.",
};

function hasEntry(tokens: Token[]): boolean {
  return tokens.some(
    (token, index) =>
      isKeyword(token, "begin") || (/_script$/.test(token.text) && tokens[index - 1]?.text === "@"),
  );
}

/** The SDK gives no position for these. */
function findBadScript(tokens: Token[], { mayExport }: Compiled): Finding | undefined {
  if (!hasEntry(tokens)) return { start: tokens.at(-1)?.end ?? 0, length: 1, ...NO_BEGIN };
  const [begin, second] = tokens.filter((token) => isKeyword(token, "begin"));
  if (second) return at(second, "a script has only one `begin`");
  const exported = tokens.find(
    (token, index) => isKeyword(token, "pub") && isKeyword(tokens[index + 1], "proc"),
  );
  if (!begin || !exported || mayExport) return undefined;
  return at(exported, "a script cannot export a procedure", "Write `proc` without `pub`.");
}

/** The SDK does not name a procedure that runs itself. */
function findRecursion(tokens: Token[]): Finding | undefined {
  let current: string | undefined;
  for (const [index, token] of tokens.entries()) {
    if (isKeyword(token, "proc", "begin"))
      current = token.text === "proc" ? tokens[index + 1]?.text : undefined;
    const isCalled = tokens[index - 1]?.text === "." && isKeyword(tokens[index - 2], "exec", "call");
    if (isCalled && token.text === current && tokens[index + 1]?.text !== "::")
      return at(token, `procedure \`${current}\` runs itself`, "There is no recursion. Use `while.true`.");
  }
  return undefined;
}

/** The SDK's lexer panics on these, so they are looked for before it runs. */
function findStray(tokens: Token[]): Finding | undefined {
  for (const { text, start } of tokens) {
    const stray =
      text.length > 1 && text.startsWith('"')
        ? null
        : /[^\w$@!:;.,=<>{}[\]()+*/-]|^_(?![a-z0-9])/iu.exec(text);
    if (stray)
      return {
        start: start + stray.index,
        length: 1,
        message: `unexpected character ${JSON.stringify(stray[0])}`,
      };
  }
  return undefined;
}

function quoted(dump: string, name: string): string | undefined {
  return new RegExp(String.raw`\b${name}: "((?:[^"\\]|\\.)*)"`).exec(dump)?.[1]?.replace(/\\(["'\\])/g, "$1");
}

/** The assembler counts UTF-8 bytes. */
function findSpan(dump: string, { code, toSource }: Compiled): Finding | undefined {
  const span = /SourceOffset\((\d+)\), length: (\d+)/.exec(dump);
  if (!span) return undefined;
  const start = toSource(new TextDecoder().decode(encodeText(code).subarray(0, Number(span[1]))).length);
  return { start, length: Number(span[2]) };
}

/** Runs `compile`, and turns the assembler's debug dump into an error that points into `source`. */
export function assemble<T>(
  source: string,
  module: string,
  field: string,
  compile: () => T,
  compiled: Compiled = { code: source, toSource: (index) => index },
): T {
  const tokens = tokenize(source);
  const excess = findExcess(tokens);
  const refusal = findStray(tokens) ?? (excess && at(...excess));
  if (refusal) throw compileError(refusal, undefined, source, module, field);
  try {
    return compile();
  } catch (cause) {
    const [dump, isScript] = [messageOf(cause), module === "script"];
    const span = findSpan(dump, compiled);
    // For an instruction outside any block, the assembler lists every keyword.
    const lacksBegin = isScript && !hasEntry(tokens) && dump.includes('or \\"begin\\"');
    const finding =
      findOldSyntax(tokens) ??
      (span && lacksBegin ? { ...span, ...NO_BEGIN } : span) ??
      findBadName(tokens) ??
      findRecursion(tokens) ??
      (isScript ? findBadScript(tokens, compiled) : undefined);
    throw compileError(finding, cause, source, module, field);
  }
}

function compileError(
  finding: Finding | undefined,
  cause: unknown,
  source: string,
  module: string,
  field: string,
): MidenError {
  const dump = messageOf(cause);
  const message = finding?.message ?? quoted(dump, "message") ?? dump.replace(/\s+/g, " ").trim();
  const help = finding?.help ?? (/emitted diagnostics/.test(dump) ? undefined : quoted(dump, "help"));
  const details = { code: "COMPILE_FAILED", cause, field, module, help, reason: message } as const;
  const advice = help ? `\nhelp: ${help}` : "";
  if (!finding) return new MidenError(`${field}: ${message} in ${module}${advice}`, details);

  const before = source.slice(0, finding.start).split("\n");
  const lead = [...(before.at(-1) ?? "")];
  const line = before.length;
  const column = lead.length + 1;
  const text = source.split("\n")[line - 1] ?? "";
  const carets = "^".repeat(Math.max(1, Math.min(finding.length, text.length - lead.length)));
  const excerpt = `${text}\n${lead.map((character) => (character === "\t" ? "\t" : " ")).join("")}${carets}`;
  return new MidenError(`${field}: ${message} at ${module}:${line}:${column}\n${excerpt}${advice}`, {
    ...details,
    line,
    column,
    excerpt,
  });
}
