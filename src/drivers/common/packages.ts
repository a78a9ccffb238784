/** Compiled `.masp` packages. The SDK panics on a package of the wrong kind, and has no way to list a library's names. */
import type {
  AccountComponent,
  CodeBuilder,
  NoteScript,
  Package,
  StorageSlot,
  TransactionScript,
} from "@miden-sdk/miden-sdk";
import { decodeText } from "../../values/bytes";
import { badField, messageOf } from "../../values/errors";
import type { Assembler } from "./assembler";
import { line } from "./line";
import { sdk } from "./load";
import { take } from "./objects";

/** The Rust compiler exports under an interface's name, such as `miden:counter/counter@0.1.0`. */
const WIT_INTERFACE = /^(::)?"[\w-]+:[\w-]+\/[\w-]+(@[^"]+)?"::/;

type Format = Assembler["packages"];

interface PackageProcedure {
  /** What a script calls. */
  hash: string;
  isRust: boolean;
}

export function isRustNote(bytes: Uint8Array): boolean {
  return new TextDecoder("latin1").decode(bytes).includes('::"miden:base/note-script@');
}

function open(format: Format, bytes: Uint8Array, holds: Format["scriptsAre"], field: string): Package {
  if (decodeText(bytes.subarray(0, 4)) !== "MASP")
    throw badField(field, "it is not a Miden package (.masp).", "COMPILE_FAILED");
  const version = bytes.subarray(5, 8).join(".");
  if (bytes.length >= 8 && version !== format.version) {
    const reason = `it has package format ${version}, and SDK ${line().version} reads format ${format.version}. Build it with a compiler for that SDK.`;
    throw badField(field, reason, "VERSION_MISMATCH");
  }
  let parsed: Package;
  try {
    parsed = sdk().Package.deserialize(bytes);
  } catch (cause) {
    throw badField(
      field,
      `the package is damaged or cut short. (${messageOf(cause)})`,
      "COMPILE_FAILED",
      cause,
    );
  }
  try {
    (holds === "library" ? parsed.asLibrary() : parsed.asProgram()).free();
  } catch {
    const [has, wanted] =
      holds === "library" ? ["a script", "an account component"] : ["a library or a component", "a script"];
    throw badField(field, `the package holds ${has}, where ${wanted} is needed.`, "COMPILE_FAILED");
  }
  return parsed;
}

export function componentFromPackage(
  format: Format,
  bytes: Uint8Array,
  slots: StorageSlot[],
  supportsAllTypes: boolean,
): AccountComponent {
  const component = take(open(format, bytes, "library", "package"), (parsed) =>
    sdk().AccountComponent.fromLibrary(parsed.asLibrary(), slots),
  );
  // Where scripts are libraries too, only this tells one from a component.
  if (component.getProcedures().length === 0) {
    const reason = "the package holds a script or a plain library, where an account component is needed.";
    throw badField("package", reason, "COMPILE_FAILED");
  }
  return supportsAllTypes ? component.withSupportsAllTypes() : component;
}

function scriptIn<T>(format: Format, bytes: Uint8Array, read: (parsed: Package) => T): T {
  return take(open(format, bytes, format.scriptsAre, "package"), (parsed) => {
    try {
      return read(parsed);
    } catch (cause) {
      const reason = `the package holds a library or a component, where a script is needed. (${messageOf(cause)})`;
      throw badField("package", reason, "COMPILE_FAILED", cause);
    }
  });
}

export function noteScriptFromPackage(format: Format, bytes: Uint8Array): NoteScript {
  return scriptIn(format, bytes, (parsed) => sdk().NoteScript.fromPackage(parsed));
}

export function txScriptFromPackage(format: Format, bytes: Uint8Array): TransactionScript {
  return scriptIn(format, bytes, (parsed) => sdk().TransactionScript.fromPackage(parsed));
}

export function linkPackage(
  format: Format,
  builder: CodeBuilder,
  bytes: Uint8Array,
  isStatic: boolean,
  field: string,
): void {
  const library = take(open(format, bytes, "library", field), (parsed) => parsed.asLibrary());
  if (isStatic) builder.linkStaticLibrary(library);
  else builder.linkDynamicLibrary(library);
}

/**
 * A package's procedure, or null. Its path is looked for in the bytes, where a length of two
 * bytes precedes it, and confirmed by the SDK. The Rust compiler writes `get_count` as `"get-count"`.
 */
function findProcedure(format: Format, bytes: Uint8Array, name: string): PackageProcedure | null {
  const text = new TextDecoder("latin1").decode(bytes);
  return take(componentFromPackage(format, bytes, [], false), (component) => {
    for (const ending of [`::${name}`, `::"${name.replaceAll("_", "-")}"`]) {
      for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1)) {
        const end = at + ending.length;
        for (let start = at; start >= 2 && bytes[start]! >= 0x20; start--) {
          if (bytes[start - 2]! + 256 * bytes[start - 1]! !== end - start) continue;
          try {
            const path = text.slice(start, end);
            return { hash: component.getProcedureHash(path), isRust: WIT_INTERFACE.test(path) };
          } catch {
            // It is not exported.
          }
        }
      }
    }
    return null;
  });
}

export function requireProcedure(format: Format, bytes: Uint8Array, name: string): PackageProcedure {
  const procedure = findProcedure(format, bytes, name);
  if (procedure) return procedure;
  throw badField(`procedures.${name}`, `the package exports no procedure ${name}.`, "COMPILE_FAILED");
}
