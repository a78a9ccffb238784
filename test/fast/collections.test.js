import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { coreCollections } from "../../src/core/backup/collections";

test("a restore knows the rule of every collection that core defines, and the docs name each", () => {
  const defined = readdirSync("src/core", { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .flatMap((path) => [
      ...readFileSync(`src/core/${path}`, "utf8").matchAll(/ collection<[^"]*?(?:"[^(]*?)?>\(\s*"([\w-]+)"/g),
    ])
    .map(([, name]) => name);
  const listed = coreCollections().map(({ prefix }) => prefix.split("/")[1]);
  expect(listed.toSorted()).toEqual(defined.toSorted());
  const formats = readFileSync("docs/reference/formats.md", "utf8");
  expect(listed.filter((name) => !formats.includes(`\`${name}`))).toEqual([]);
});
