/** The page of one hook or component. */
import { commentOf, fieldsOf, signaturesOf, tagOf } from "./model.js";

/** Most pages repeat the fields that these files declare, so they are listed after a page's own. */
const isShared = ({ field }) =>
  /(pipeline\/plan|react\/(action|query))\.ts$/.test(field.sources?.[0].fileName);

/** An object of options or results, and not one of the SDK's or one that the caller is only handed. */
const isSpelledOut = (type) =>
  !/^(AccountRef|NoteRef|FileInput|MidenClient|Account)\b/.test(String(type)) && fieldsOf(type).length > 0;

/** The fields of those types that are spelled out. Overloads give several types in one place. */
const fieldsOfAll = (types) => fieldsOf({ type: "union", types: types.filter(isSpelledOut) });

/** The example with the import of whatever it uses. */
function withImport(example, exported) {
  const code = example.replace(/^```tsx\n/, "");
  const types = /^import type \{ (.*) \} from "miden-hooks";\n/m.exec(code);
  const bare = code.replaceAll(/"[^"\n]*"|\/\/.*/g, "");
  const names = [
    ...exported.filter((name) => new RegExp(`\\b${name}\\b`).test(bare)),
    ...(types?.[1].split(", ").map((name) => `type ${name}`) ?? []),
  ];
  const rest = code.replace(types?.[0] ?? "", "").trimStart();
  return `\`\`\`tsx\nimport { ${names.join(", ")} } from "miden-hooks";\n${rest.startsWith("import") ? "" : "\n"}${rest}`;
}

export function hookPage(writer, { name, target }, exported) {
  const list = (fields, isInput) => {
    for (const { field } of fields)
      if (!commentOf(field)?.summary.length)
        throw new Error(`${name}: ${field.getFullName()} has no doc comment.`);
    return writer.fields(fields, isInput);
  };
  const section = (title, fields, isInput, sharedIntro) => {
    if (fields.length === 0) return [];
    const [own, shared] = [fields.filter((each) => !isShared(each)), fields.filter(isShared)];
    if (sharedIntro && own.length > 0 && shared.length > 0)
      return [title, list(own, isInput), sharedIntro, list(shared, isInput)];
    return [title, list([...own, ...shared], isInput)];
  };
  const optionsOf = (signatures) => fieldsOfAll(signatures.map(({ parameters }) => parameters?.at(-1)?.type));

  const { signatures } = target;
  const isHook = name.startsWith("use");
  const [summary, ...details] = writer.text(commentOf(target).summary).split("\n\n");
  const parameters = (signatures[0].parameters ?? [])
    .filter(({ type }, at, all) => at < all.length - 1 || !isSpelledOut(type))
    .map((field) => ({ field, isOptional: field.flags.isOptional || !!field.defaultValue }));
  const options = optionsOf(signatures);
  const config = options.find(({ field }) => field.name === "config");
  const result = isHook ? fieldsOfAll([signatures[0].type]) : [];

  const actions = result.flatMap(({ field }) => {
    const [call] = signaturesOf(field);
    if (!call) return [];
    const [resolved] = call.type.name === "Promise" ? call.type.typeArguments : [];
    return [
      ...section(
        `## Options of \`${field.name}\``,
        optionsOf([call]),
        true,
        "It also takes [the options of every transaction](../transactions.md).",
      ),
      ...section(`## What \`${field.name}\` gives`, fieldsOfAll([resolved]), false),
    ];
  });

  return [
    `# ${name}`,
    summary,
    "## Import",
    `\`\`\`ts\nimport { ${name} } from "miden-hooks";\n\`\`\``,
    "## Example",
    withImport(writer.text(tagOf(target, "@example")), exported),
    ...details,
    ...section("## Parameters", parameters, true),
    ...section(isHook ? "## Options" : "## Props", options, true),
    ...section("## Configuration", fieldsOf(config?.field.type), true),
    ...section("## Result", result, false),
    ...actions,
  ];
}
