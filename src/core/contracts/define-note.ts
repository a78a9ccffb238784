import { protocol } from "../../drivers";
import { knowSource } from "../../drivers/compiler";
import { CODEC_SIZES, type CodecName } from "../../values/codecs";
import { badField, show } from "../../values/errors";
import { isRecord } from "../../values/json";
import { sizeOf } from "../notes/codecs";
import type { Fields, NoteDefinition } from "../notes/typed";
import { requireOptions } from "../runtime/action";
import { compileNoteScript, compiling, type CompileNoteScriptOptions } from "./compile";
import { definitionKey, requireOneSource, type CodeOrPackage } from "./packages";

function checkFields(fields: unknown, field: string, maxSize: number): void {
  if (!isRecord(fields)) throw badField(field, `${show(fields)} is not an object of codecs by name.`);
  let size = 0;
  for (const [name, codec] of Object.entries(fields)) {
    // JavaScript would move a name that is a number to the front.
    if (!/^[A-Za-z_$][\w$]*$/.test(name)) throw badField(field, `${show(name)} is not a name.`);
    size += sizeOf([codec], `${field}.${name}`);
  }
  if (size > maxSize) throw badField(field, `${size} field elements are more than the ${maxSize} that fit.`);
}

/** Describes a kind of note: its script, and its named inputs and arguments. It compiles nothing, so it can run at module level. */
export function defineNote<
  const Inputs extends Fields = Record<never, CodecName>,
  const Args extends Fields = Record<never, CodecName>,
>(
  definition: CodeOrPackage & Pick<CompileNoteScriptOptions, "libraries"> & { inputs?: Inputs; args?: Args },
): NoteDefinition<Inputs, Args> {
  requireOptions(definition);
  requireOneSource(definition);
  const { inputs = {} as Inputs, args = {} as Args, ...source } = definition;
  if (source.package === undefined && typeof source.code !== "string")
    throw badField("code", "give the script's source, or a package.");
  checkFields(inputs, "inputs", protocol.limits.inputsPerNote);
  checkFields(args, "args", CODEC_SIZES.word);
  knowSource(source.code, "script");
  for (const library of Array.isArray(source.libraries) ? source.libraries : [])
    if (isRecord(library)) knowSource(library.code, String(library.namespace));
  return {
    inputs,
    args,
    key: definitionKey(definition),
    compile: (miden) => compileNoteScript(miden, source as CompileNoteScriptOptions),
    isRust: (miden) =>
      compiling(miden, source, (compiler, parsed) => compiler.layoutOf(parsed) === "declared"),
  };
}
