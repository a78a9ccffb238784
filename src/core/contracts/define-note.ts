import { isRustNote } from "../../sdk/packages";
import { parseChoice } from "../../values/arguments";
import { CODECS, type CodecName } from "../../values/codecs";
import { badField, show } from "../../values/errors";
import { isRecord } from "../../values/json";
import type { Fields, NoteDefinition } from "../notes/typed";
import { act, requireOptions } from "../runtime/action";
import { compileNoteScript, type CompileNoteScriptOptions } from "./compile";
import { definitionKey, readPackage, requireOneSource, type CodeOrPackage } from "./packages";

const MAX_INPUTS = 1024;
const WORD_SIZE = 4;

function checkFields(fields: unknown, field: string, maxSize: number): void {
  if (!isRecord(fields)) throw badField(field, `${show(fields)} is not an object of codecs by name.`);
  let size = 0;
  for (const [name, codec] of Object.entries(fields)) {
    // JavaScript would move a name that is a number to the front.
    if (!/^[A-Za-z_$][\w$]*$/.test(name)) throw badField(field, `${show(name)} is not a name.`);
    size += CODECS[parseChoice(codec, `${field}.${name}`, Object.keys(CODECS) as CodecName[])].size;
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
  checkFields(inputs, "inputs", MAX_INPUTS);
  checkFields(args, "args", WORD_SIZE);
  return {
    inputs,
    args,
    key: definitionKey(definition),
    compile: (miden) => compileNoteScript(miden, source as CompileNoteScriptOptions),
    isRust: (miden) =>
      act(miden, async (backend) => isRustNote((await readPackage(backend, source)) ?? new Uint8Array())),
  };
}
