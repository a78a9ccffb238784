/** The manual's pages, and the files that their examples are. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((path) => path.endsWith(".md"))
    .map((path) => join("docs", path)),
];

/** By path. A block names its file in its first line, and a hook's example is named after its page. */
export function examplesOf(...pages) {
  const files = pages.flatMap((page) => {
    const blocks = [...readFileSync(page, "utf8").matchAll(/^```(?:[jt]sx?|masm)\n([^]*?)^```/gm)].map(
      ([, code]) => code,
    );
    // The first block there is the import alone.
    if (page.includes("/api/"))
      return blocks.slice(1).map((code) => [`src/${basename(page, ".md")}.example.tsx`, code]);
    return blocks.map((code) => {
      const [, path] = /^(?:\/\/|#) (\S+\.\w+)\n/.exec(code) ?? [];
      if (!path) throw new Error(`An example in ${page} names no file, so nothing runs it:\n${code}`);
      return [path, code];
    });
  });
  const twice = files.find(([path], at) => files.findIndex(([other]) => other === path) !== at);
  if (twice) throw new Error(`Two examples are called ${twice[0]}.`);
  return Object.fromEntries(files);
}

export function writeFiles(folder, files) {
  for (const [path, code] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), code);
  }
}
