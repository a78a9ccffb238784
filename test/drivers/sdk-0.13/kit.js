import { lowerNoteScript } from "../../../src/drivers/sdk-0.13/masm/lower";
import { wrapProgram } from "../../../src/drivers/sdk-0.13/masm/wrap";

export { askedTagLength } from "../../../src/drivers/sdk-0.13/ids";
export { digestIn } from "../../../src/drivers/sdk-0.13/network/digest";
export { remoteTransport } from "../../../src/drivers/sdk-0.13/network/transport";
export * from "./ids";

export const rewrite = (text) => wrapProgram(lowerNoteScript(text), "", "");
