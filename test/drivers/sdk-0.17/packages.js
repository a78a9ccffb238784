/** `.masp` packages made from this project's own assembly, since the SDK can read a package but not write one. */
import { count, forestOf, little, rustPath, TALLY_SLOT, text } from "../packages.js";

const IMPORTS = `use miden::protocol::active_account
use miden::protocol::native_account
use miden::core::sys
const TOTAL = word("${TALLY_SLOT}")`;
const PROCEDURES = {
  get_total: "push.TOTAL[0..2] exec.active_account::get_item exec.sys::truncate_stack",
  add: "push.TOTAL[0..2] exec.active_account::get_item movup.4 add push.TOTAL[0..2] exec.native_account::set_item exec.sys::truncate_stack",
  keep: "push.TOTAL[0..2] exec.native_account::set_item exec.sys::truncate_stack",
  kept: "push.TOTAL[0..2] exec.active_account::get_item swapw dropw exec.sys::truncate_stack",
  echo: "push.7 drop",
};
const declared = (visibility) =>
  Object.entries(PROCEDURES)
    .map(([name, body]) => `${visibility} proc ${name} ${body} end`)
    .join("\n");

const [COMPONENT, NOTE] = [3, 4];
const counted = (value) => [...count(value.length), ...text(value)];
const path = (value) => [...little(value.length, 2), ...text(value)];

/** Each export is a path, the word that it hashes to, its mark and perhaps its node. There is no description, dependency or section. */
function pack(kind, forest, exports) {
  const entries = exports.flatMap(([name, hash, mark, node]) => [
    1,
    ...path(name),
    ...(node ? [1, ...node] : [0]),
    0,
    ...hash.serialize(),
    0,
    ...count(1),
    0,
    ...counted(mark),
  ]);
  const module = exports[0][0].replace(/::("[\w-]+"|\w+)$/, "");
  return Uint8Array.from([
    ...[...text("MASP\0"), 7, 0, 0, ...counted("test"), ...counted("0.1.0"), 0, kind, ...forest],
    ...[
      ...count(exports.length),
      ...entries,
      ...count(1),
      ...path(module),
      ...count(0),
      ...count(0),
      0,
      ...count(0),
    ],
  ]);
}

export async function buildPackages(sdk, client) {
  const builder = await client.createCodeBuilder();
  const source = sdk.AccountComponent.compile(
    builder.compileAccountComponentCode(`${IMPORTS}\n${declared("@account_procedure pub")}`),
    [],
  );
  const noteWith = (body) =>
    builder.compileNoteScript(
      `${IMPORTS}\n${declared("")}\n@note_script pub proc main ${body} exec.sys::truncate_stack end`,
    );
  const forest = forestOf(noteWith("call.get_total call.add call.keep call.kept call.echo"));
  const component = (pathOf) =>
    pack(
      COMPONENT,
      forest,
      Object.keys(PROCEDURES).map((name) => [
        pathOf(name),
        sdk.Word.fromHex(source.getProcedureHash(name)),
        "account_procedure",
      ]),
    );
  const note = (script, name) =>
    pack(NOTE, forestOf(script), [[name, script.root(), "note_script", script.serialize().subarray(-4)]]);
  return {
    component: component(rustPath),
    assembled: component((name) => `::test::tally::${name}`),
    note: note(
      noteWith("dropw push.0 exec.::miden::protocol::active_note::get_storage drop mem_load.0 call.add"),
      "::test::note::main",
    ),
    keeper: note(noteWith("call.keep"), '::"miden:base/note-script@1.0.0"::run'),
  };
}
