import * as hooks from "miden-hooks";
import { alice } from "./sdk";

export const useTools = () => ({ ...hooks.useCompile(), view: hooks.useExecuteProgram() });
export const view = async (app, code, options) =>
  (await app.view.execute({ accountId: alice, script: await app.txScript({ code, ...options }), ...options }))
    .stack;
