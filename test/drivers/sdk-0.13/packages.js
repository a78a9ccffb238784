/** `.masp` packages made from this project's own assembly, since the SDK can read a package but not write one. */
import { count, forestOf, little, rustPath, TALLY_SLOT, text } from "../packages.js";

const IMPORTS = `use miden::protocol::active_account
use miden::protocol::native_account
use miden::core::sys
const TOTAL = word("${TALLY_SLOT}")`;
const PROCEDURES = {
  get_total: "push.TOTAL[0..2] exec.active_account::get_item exec.sys::truncate_stack",
  add: "push.TOTAL[0..2] exec.active_account::get_item movup.4 add push.TOTAL[0..2] exec.native_account::set_item exec.sys::truncate_stack",
  // As Rust does, these two keep a word's first element on top.
  keep: "reversew push.TOTAL[0..2] exec.native_account::set_item exec.sys::truncate_stack",
  kept: "push.TOTAL[0..2] exec.active_account::get_item reversew exec.sys::truncate_stack",
  echo: "nop",
};
const declared = (visibility) =>
  Object.entries(PROCEDURES)
    .map(([name, body]) => `${visibility} proc ${name} ${body} end`)
    .join("\n");

const [COMPONENT, NOTE] = [2, 3];

/** No version, description, exports, dependencies or sections. */
const pack = (kind, artifact, name = "test") =>
  Uint8Array.from([
    ...text("MASP\0"),
    3,
    0,
    0,
    ...count(name.length),
    ...text(name),
    0,
    0,
    kind,
    ...artifact,
    ...count(0),
    ...count(0),
    ...count(0),
  ]);

function library(forest, exports) {
  const entries = exports.flatMap(([path, node]) => [
    0,
    ...little(path.length, 2),
    ...text(path),
    ...little(node, 4),
    0,
    ...count(0),
  ]);
  return pack(COMPONENT, [...text("LIB\0"), ...forest, ...count(exports.length), ...entries]);
}

/** A component whose procedures are named as the Rust compiler names them, and a note that adds its one input to the total. */
export function buildPackages(sdk, client) {
  const builder = client.createCodeBuilder();
  const source = sdk.AccountComponent.compile(
    builder.compileAccountComponentCode(`${IMPORTS}\n${declared("pub")}`),
    [],
  );
  const forest = forestOf(
    builder.compileNoteScript(
      `${IMPORTS}\n${declared("")}\nbegin call.get_total call.add call.keep call.kept call.echo end`,
    ),
  );
  function nodeOf(name) {
    const hash = source.getProcedureHash(`nofile::${name}`);
    for (let node = 0; node < 200; node++) {
      try {
        const probe = sdk.Package.deserialize(library(forest, [["::a::b", node]])).asLibrary();
        if (sdk.AccountComponent.fromLibrary(probe, []).getProcedureHash("::a::b") === hash) return node;
      } catch {
        // That node is no procedure.
      }
    }
    throw new Error(`No node is ${name}.`);
  }
  const exports = Object.keys(PROCEDURES).map((name) => [rustPath(name), nodeOf(name)]);
  const note = builder.compileNoteScript(`use miden::protocol::active_note
use miden::core::sys
${IMPORTS.replace("use miden::core::sys\n", "")}
${declared("")}
begin dropw push.0 exec.active_note::get_inputs drop drop mem_load.0 call.add exec.sys::truncate_stack end`);
  const keeper = builder.compileNoteScript(
    `${IMPORTS}\n${declared("")}\nbegin call.keep exec.sys::truncate_stack end`,
  );
  const program = (script) => [...text("PRG\0"), ...forestOf(script), 0, ...script.serialize().subarray(-4)];
  return {
    component: library(forest, exports),
    /** The same code under an Assembly module's names. */
    assembled: library(
      forest,
      Object.keys(PROCEDURES).map((name, at) => [`::test::tally::${name}`, exports[at][1]]),
    ),
    note: pack(NOTE, program(note)),
    /** Keeps its argument, and bears the name of a Rust note's entry. */
    keeper: pack(NOTE, program(keeper), '::"miden:base/note-script@1.0.0"::run'),
  };
}
