import { lowerNoteScript } from "../../../src/drivers/sdk-0.13/masm/lower";
import { wrapProgram } from "../../../src/drivers/sdk-0.13/masm/wrap";

export { askedTagLength } from "../../../src/drivers/sdk-0.13/ids";
export { digestIn } from "../../../src/drivers/sdk-0.13/network/digest";
export { remoteTransport } from "../../../src/drivers/sdk-0.13/network/transport";
export * from "./ids";

export const rewrite = (text) => wrapProgram(lowerNoteScript(text), "", "");

/** Gives an account `count` states or more. Each transaction would take a proof, so they are made up. */
export async function addStates({ store: { db }, id }, count) {
  const [row] = await db.getAllFromIndex("accounts", "id", id);
  for (let at = 0; at < count; at++)
    await db.use((open) => open.put("accounts", { ...row, nonce: "0", accountCommitment: `old ${at}` }));
}
