import { askedTagLength } from "../../../src/drivers/sdk-0.13/ids";
import { assemble } from "../../../src/drivers/sdk-0.13/masm/diagnostics";
import { lowerNoteScript, wrapProgram } from "../../../src/drivers/sdk-0.13/masm/rewrite";
import { digestIn } from "../../../src/drivers/sdk-0.13/network/node";

export { loadSdk } from "../../../src/drivers/sdk-0.13/load";
export { remoteTransport } from "../../../src/drivers/sdk-0.13/network/transport";
export { isChainKey } from "../../../src/drivers/sdk-0.13/sandbox-chain";
export { serveTransport } from "./transport-server";

/** The driver's own readers of text and bytes that strangers can write. */
export const readers = { askedTagLength, assemble, digestIn, lowerNoteScript, wrapProgram };
