/** The public API, as TypeDoc reads it from the source. */
import { Application, LogLevel, ReflectionKind } from "typedoc";

const ENTRIES = {
  index: "src/index.ts",
  core: "src/core/index.ts",
  testing: "src/testing/index.tsx",
  vite: "src/vite/index.ts",
  next: "src/next/index.ts",
};

/** Gives each entry's exports by name, and as `internal` the types that they mention and no entry exports. */
export async function readApi() {
  const app = await Application.bootstrapWithPlugins({
    entryPoints: Object.values(ENTRIES),
    plugin: ["typedoc-plugin-missing-exports"],
    internalModule: "internal",
    collapseInternalModule: true,
    excludeExternals: true,
    excludePrivate: true,
    jsDocCompatibility: { defaultTag: false, exampleTag: false },
    sort: ["source-order"],
    // `npm run typecheck` does that.
    skipErrorChecking: true,
    logLevel: LogLevel.Error,
  });
  const project = await app.convert();
  if (!project) throw new Error("TypeDoc could not read the source.");
  const exportsOf = ({ children = [] }) =>
    children
      .filter((child) => !child.kindOf(ReflectionKind.Module))
      .map((child) => ({ name: child.name, target: child.tryGetTargetReflectionDeep?.() ?? child }))
      // The SDK's classes are its own to describe.
      .filter(
        ({ target }) =>
          target.sources?.every(({ fileName }) => !/node_modules|driver\/objects/.test(fileName)) ?? true,
      )
      .sort((a, b) => a.name.localeCompare(b.name, "en"));
  const modules = project.getReflectionsByKind(ReflectionKind.Module);
  const named = (name) => modules.filter((module) => module.name === name).flatMap(exportsOf);
  return Object.fromEntries(["internal", ...Object.keys(ENTRIES)].map((name) => [name, named(name)]));
}

export const isType = ({ target }) => target.kindOf([ReflectionKind.Interface, ReflectionKind.TypeAlias]);

/** Those of a function, or of a field that holds one. */
export function signaturesOf({ signatures, type }) {
  if (signatures) return signatures;
  if (type?.type === "intersection") return type.types.flatMap((each) => signaturesOf({ type: each }));
  return type?.declaration?.signatures ?? [];
}

export const commentOf = (reflection) => reflection.comment ?? signaturesOf(reflection)[0]?.comment;

export const tagOf = (reflection, tag) => commentOf(reflection)?.getTag(tag)?.content;

/** An object type's fields, through aliases, unions and promises. One that only some members of a union have is optional. */
export function fieldsOf(type) {
  const own = ({ children = [] }) =>
    children
      .filter((field) => !field.kindOf(ReflectionKind.Constructor) && field.type?.name !== "never")
      .map((field) => ({ field, isOptional: field.flags.isOptional }));
  const distinct = (all) =>
    all.filter(({ field }, at) => all.findIndex((each) => each.field.name === field.name) === at);
  switch (type?.type) {
    case "reflection":
      return own(type.declaration);
    case "intersection":
      return distinct(type.types.flatMap(fieldsOf));
    case "conditional":
      return fieldsOf({ type: "union", types: [type.trueType, type.falseType] });
    case "union": {
      const members = type.types.map(fieldsOf).filter((fields) => fields.length > 0);
      const isRequiredIn = (name) => (fields) =>
        fields.some((each) => each.field.name === name && !each.isOptional);
      return distinct(members.flat()).map(({ field }) => {
        const forms = members
          .flat()
          .flatMap((each) => (each.field.name === field.name ? (each.forms ?? each.field) : []));
        return {
          field: forms.find(commentOf) ?? field,
          forms,
          isOptional: !members.every(isRequiredIn(field.name)),
        };
      });
    }
    case "reference": {
      const [first, second] = type.typeArguments ?? [];
      if (["Promise", "NoInfer", "Required"].includes(type.name)) return fieldsOf(first);
      if (type.name === "Omit")
        return fieldsOf(first).filter(({ field }) => !`${second}`.includes(`"${field.name}"`));
      const target = type.reflection;
      if (!target?.kindOf([ReflectionKind.Interface, ReflectionKind.TypeAlias])) return [];
      return target.children ? own(target) : fieldsOf(target.type);
    }
    default:
      return [];
  }
}
