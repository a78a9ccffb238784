import type { Compiler, Store } from "../driver";
import { definedSources } from "./common/failed-assertions";
import { protocol } from "./index";

/** It has a door of its own, so that an app which compiles nothing does not ship it. */
export async function loadCompiler(store: Store): Promise<Compiler> {
  const [{ createCompiler }, assembler] = await Promise.all([
    import("./common/compiler"),
    protocol.name === "0.13" ? import("#sdk-0.13/assembler") : import("#sdk-0.17/assembler"),
  ]);
  return createCompiler(store, assembler.default);
}

/** Lets the assertions of a source be named if they fail, without compiling it. */
export function knowSource(code: unknown, module: string): void {
  if (typeof code === "string") definedSources.set(code, module);
}
