import { raiseComponent, raiseScript, withAdvice } from "../../../src/drivers/sdk-0.17/masm/raise";

export { askedTagLength } from "../../../src/drivers/sdk-0.17/ids";
export { wordIn as digestIn } from "../../../src/drivers/sdk-0.17/messages";
export { remoteTransport } from "../../../src/drivers/sdk-0.17/network/transport";
export * from "./ids";

export const rewrite = (text) =>
  withAdvice(raiseScript(raiseComponent(text), "transaction_script").code, [], [1n]);
