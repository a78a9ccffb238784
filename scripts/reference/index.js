/** Writes the API reference from the doc comments. With `--check` it writes nothing, and fails if the pages are stale. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { hookPage } from "./hook-page.js";
import { FOLDER, signatureText, typeText, Writer } from "./markdown.js";
import { commentOf, fieldsOf, isType, readApi, tagOf } from "./model.js";

const CATEGORIES = [
  "Provider",
  "Accounts",
  "Tokens",
  "Payments",
  "Transactions",
  "Notes",
  "Trading",
  "Contracts",
  "Signers and sessions",
  "Keys and backups",
];

const api = await readApi();
const values = (entry) => api[entry].filter((each) => !isType(each));
const hasPage = ({ name, target }) => name.startsWith("use") || tagOf(target, "@category");
const hooks = values("index").filter(hasPage);
const utilities = values("index").filter((each) => !hasPage(each));

/** The pages that list many exports. */
const LISTS = {
  utilities: {
    title: "Utilities",
    intro:
      "These are the exports of `miden-hooks` that are no hooks. All but `SignerContext` and `SignerSlot` also come from `miden-hooks/core`, which needs no React.",
    exports: utilities,
  },
  core: {
    title: "Core actions",
    intro:
      "`miden-hooks/core` has each hook's work as a plain function, which takes a runtime from `createMiden` first. See [Use Miden outside React](../../guides/outside-react.md).",
    exports: values("core").filter(({ name }) => !utilities.some((each) => each.name === name)),
  },
  testing: {
    title: "Testing helpers",
    intro: "These come from `miden-hooks/testing`. See [Test your app](../../guides/testing.md).",
    exports: values("testing"),
  },
  plugins: {
    title: "Bundler plugins",
    intro:
      "`miden` comes from `miden-hooks/vite`, and `withMiden` from `miden-hooks/next`. See [Bundlers](../provider.md#bundlers).",
    exports: [...values("vite"), ...values("next")],
  },
};

const types = [
  ...new Set(
    Object.values(api)
      .flat()
      .filter(isType)
      .map(({ target }) => target),
  ),
];
const writer = new Writer(
  new Map([
    ...types.map((target) => [target, `types.md#${target.name.toLowerCase()}`]),
    ...Object.entries(LISTS)
      .flatMap(([page, list]) =>
        list.exports.map(({ name, target }) => [target, `${page}.md#${name.toLowerCase()}`]),
      )
      .filter(([target]) => !types.some(({ name }) => name === target.name)),
    ...hooks.map(({ name, target }) => [target, `${name}.md`]),
  ]),
);

function entry({ name, target }) {
  const fields = fieldsOf({ type: "reference", name, reflection: target });
  const isObject = target.children || target.type?.type === "reflection";
  const forms =
    target.signatures?.map((each) => name + signatureText(each, ": ")) ??
    (isObject ? [] : [typeText(target.type)]);
  return [
    `## ${name}`,
    writer.text(commentOf(target)?.summary),
    ...forms.map((form) => writer.code(form)),
    isObject || fields.some(({ field }) => commentOf(field)) ? writer.fields(fields) : "",
  ];
}

const exported = values("index").map(({ name }) => name);
const summaryOf = (target) => writer.text(commentOf(target).summary).split("\n\n")[0];
const categoryOf = ({ target }) => writer.text(tagOf(target, "@category"));
const misfit = hooks.find((each) => !CATEGORIES.includes(categoryOf(each)));
if (misfit) throw new Error(`${misfit.name} needs a @category, one of: ${CATEGORIES.join(", ")}.`);

const pages = {
  README: [
    "# Hooks and components",
    "Each has a page with an example, its options and its result. [Conventions](../conventions.md) has what they share.",
    ...CATEGORIES.flatMap((category) => [
      `## ${category}`,
      hooks
        .filter((each) => categoryOf(each) === category)
        .map(({ target }) => `- ${writer.link(target)}\\\n  ${summaryOf(target)}`)
        .join("\n"),
    ]),
  ],
  ...Object.fromEntries(hooks.map((each) => [each.name, hookPage(writer, each, exported)])),
  ...Object.fromEntries(
    Object.entries(LISTS).map(([page, list]) => [
      page,
      [`# ${list.title}`, list.intro, ...list.exports.flatMap(entry)],
    ]),
  ),
};

// A type's entry links to more types, and the loop over the set reaches those too.
const described = [];
for (const target of writer.linked)
  if (types.includes(target)) described.push(entry({ name: target.name, target }));
pages.types = [
  "# Types",
  "These are the types that the other pages link to. A name that is not a link, such as `Account` or `Note`, is the SDK's.",
  ...described.sort(([a], [b]) => a.localeCompare(b, "en")).flat(),
];

const NOTICE = "<!-- Generated from the doc comments in src/ by `npm run reference`. Edit those. -->";
const style = { ...(await resolveConfig(`${FOLDER}/README.md`)), parser: "markdown" };
const files = new Map();
for (const [name, blocks] of Object.entries(pages))
  files.set(`${name}.md`, await format([NOTICE, ...blocks].filter(Boolean).join("\n\n"), style));

if (process.argv.includes("--check")) {
  const written = (name) => existsSync(`${FOLDER}/${name}`) && readFileSync(`${FOLDER}/${name}`, "utf8");
  const stale = [...new Set([...files.keys(), ...readdirSync(FOLDER)])].filter(
    (name) => files.get(name) !== written(name),
  );
  if (stale.length > 0) {
    console.error(`The reference is stale: ${stale.join(", ")}. Run: npm run reference`);
    process.exit(1);
  }
} else {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, text] of files) writeFileSync(`${FOLDER}/${name}`, text);
}
