import { raiseComponent, raiseScript, withAdvice } from "../../../src/drivers/sdk-0.17/masm/raise";
import { readStates } from "../../../src/drivers/sdk-0.17/tables/states";

export { askedTagLength } from "../../../src/drivers/sdk-0.17/ids";
export { wordIn as digestIn } from "../../../src/drivers/sdk-0.17/messages";
export { remoteTransport } from "../../../src/drivers/sdk-0.17/network/transport";
export * from "./ids";

export const rewrite = (text) =>
  withAdvice(raiseScript(raiseComponent(text), "transaction_script").code, [], [1n]);

export async function addStates({ store, id, transact }, count) {
  while ((await readStates(store.db, id)).length < count) await transact();
}
