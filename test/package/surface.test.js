import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import ts from "typescript";
import { build } from "vite";
import { expect, test } from "vitest";
import { ENTRIES, exportsOf, run, scratch } from "./support";

test("the exports are the promised ones", async () => {
  const entries = await Promise.all(ENTRIES.map(async (entry) => [entry, await exportsOf(entry)]));
  await expect(`${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`).toMatchFileSnapshot(
    "../fixtures/exports.json",
  );
  expect(readFileSync("dist/index.js", "utf8")).toMatch(/^"use client";/);
});

test("the type tests and the stories compile", () => run(".", "npx", "tsc", "-p", "test/package/types"));

/** What an app's first load gains by an import, in gzipped bytes: our code and its dependencies, without React. */
async function bundle(names) {
  const entry = join(scratch(), "entry.js");
  writeFileSync(entry, `export ${names} from ${JSON.stringify(resolve("dist/index.js"))};`);
  const { miden } = await import(resolve("dist/vite.js"));
  const { output } = await build({
    configFile: false,
    logLevel: "error",
    plugins: [miden()],
    define: { "process.env.NODE_ENV": '"production"' },
    build: {
      write: false,
      rolldownOptions: { input: entry, external: /^react(\/|$)/, preserveEntrySignatures: "strict" },
    },
  });
  const byName = new Map(output.map((file) => [file.fileName, file]));
  const eager = new Set([output.find((file) => file.isEntry)]);
  for (const chunk of eager)
    for (const name of chunk.imports) if (byName.has(name)) eager.add(byName.get(name));
  const code = [...eager].map((chunk) => chunk.code).join("");
  return {
    size: gzipSync(code).length,
    code,
    files: [...byName.keys()],
    everything: output.map((file) => (file.type === "chunk" ? file.code : "")).join(""),
  };
}

test.each([
  ["*", 128_000],
  ["{ MidenProvider, useMiden, useSend }", 41_000],
  ["{ formatAssetAmount }", 2000],
])("export %s stays within %i gzipped bytes, and loads no SDK up front", async (names, budget) => {
  const { size, code } = await bundle(names);
  console.log(`${names}: ${size} bytes`);
  expect(size).toBeLessThan(budget);
  expect(code).not.toContain("__wbindgen");
});

test("MidenProvider with useSend brings no code of sessions, contracts or backups, not even on demand", async () => {
  const marks = [
    "miden-session",
    "FUNDING_FAILED",
    "SCRIPT_SOURCE_UNKNOWN",
    "truncate_stack",
    "miden-hooks-backup",
    "PBKDF2",
    "mclaim",
    "mpay",
  ];
  const found = async (names) => {
    const { everything } = await bundle(names);
    return marks.filter((mark) => everything.includes(mark));
  };
  expect(await found("*")).toEqual(marks);
  expect(await found("{ MidenProvider, useSend }")).toEqual([]);
});

test("in the built types, every export of ours or each of its fields has a doc comment, and every hook an example", () => {
  const entries = ENTRIES.map((entry) => resolve(`dist/${entry}.d.ts`));
  const program = ts.createProgram(entries, {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
  });
  const checker = program.getTypeChecker();
  const symbols = entries
    .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .filter((symbol) => !symbol.declarations[0].getSourceFile().fileName.includes("node_modules"));
  const hasComment = (symbol) => symbol.getDocumentationComment(checker).length > 0;
  const hasFieldComments = ({ declarations: [{ members }] }) =>
    members?.length > 0 && members.every(({ name }) => name && hasComment(checker.getSymbolAtLocation(name)));
  const lacksDocs = (symbol) =>
    !(hasComment(symbol) || hasFieldComments(symbol)) ||
    (/^use[A-Z]/.test(symbol.name) && !symbol.getJsDocTags(checker).some(({ name }) => name === "example"));
  expect(symbols.length).toBeGreaterThan(200);
  expect(symbols.filter(lacksDocs).map(({ name }) => name)).toEqual([]);
});

test("formatAssetAmount alone brings no SDK, no worker and no WASM", async () => {
  const { code, files } = await bundle("{ formatAssetAmount }");
  expect(code).not.toMatch(/import\(|Worker|\.wasm/);
  expect(files).toHaveLength(1);
});
