import { assemble } from "../../../src/drivers/sdk-0.13/masm/diagnostics";
import { lowerNoteScript, wrapProgram } from "../../../src/drivers/sdk-0.13/masm/rewrite";

export { askedTagLength } from "../../../src/drivers/sdk-0.13/ids";
export { digestIn } from "../../../src/drivers/sdk-0.13/network/node";
export { loadSdk } from "../../../src/drivers/sdk-0.13/load";
export { remoteTransport } from "../../../src/drivers/sdk-0.13/network/transport";
export { isChainKey } from "../../../src/drivers/sdk-0.13/sandbox-chain";
export * from "./app";
export * from "./ids";
export { serveTransport } from "./transport-server";

const refuse = () => {
  throw new Error("syntax error");
};
const ASSEMBLY = [
  ...["begin ", "end ", "proc a ", "pub ", "@note_script ", "if.true ", "repeat.9 ", "repeat.", "exec.a "],
  ...["const A = ", "A+", "use ", "::", "(", "]", '"', '\\"', "#", "\n", "é", "push.1 "],
];

/** The driver's readers of Assembly, each with the pieces that its input is made of. */
export const ASSEMBLY_PARSERS = {
  "Assembly that is checked": [(text) => assemble(text, "script", "code", refuse), ASSEMBLY],
  "Assembly that is rewritten": [(text) => wrapProgram(lowerNoteScript(text), "", ""), ASSEMBLY],
};
