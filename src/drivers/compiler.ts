import type { Compiler, Store } from "../driver";

/** It has a door of its own, so that an app which compiles nothing does not ship it. */
export async function loadCompiler(store: Store): Promise<Compiler> {
  return (await import("./sdk-0.13/compiler")).createCompiler(store);
}
