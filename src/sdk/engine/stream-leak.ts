/**
 * After each reply from the node, the SDK cancels the body's reader and passes `catch` a Rust closure that does
 * nothing and that it never frees (wasm-streams 0.4). The closure's slot in the WASM reference table keeps it alive,
 * which costs a tab 0.4 MB per thousand syncs. Freeing the slot is what Rust would have done on dropping it.
 */
import { ignore } from "../../values/async";

interface Bindings {
  __wbindgen_externrefs: WebAssembly.Table;
  __externref_table_dealloc(slot: number): void;
}

let bindings: Bindings | undefined;

/** The SDK keeps its instance to itself, so it is taken as it is made. */
function captureBindings(): void {
  for (const name of ["instantiate", "instantiateStreaming"] as const) {
    const instantiate = WebAssembly[name] as (
      ...args: unknown[]
    ) => Promise<{ instance?: WebAssembly.Instance }>;
    Reflect.set(WebAssembly, name, async (...args: unknown[]) => {
      const made = await instantiate(...args);
      const exports = made.instance?.exports;
      if (exports?.__externref_table_dealloc) bindings = exports as unknown as Bindings;
      return made;
    });
  }
}

function release(closure: unknown): void {
  const table = bindings?.__wbindgen_externrefs;
  for (let slot = 0; table && slot < table.length; slot++) {
    if (table.get(slot) === closure) return bindings?.__externref_table_dealloc(slot);
  }
}

/** Changes globals, so it is for our own workers alone. Call it before the SDK loads. */
export function plugStreamLeak(): void {
  captureBindings();
  const { cancel } = ReadableStreamDefaultReader.prototype;
  ReadableStreamDefaultReader.prototype.cancel = function (reason?: unknown): Promise<void> {
    const cancelled = cancel.call(this, reason);
    cancelled.catch = (handler) => {
      if (!handler || !("_wbg_cb_unref" in handler)) return cancelled.then(undefined, handler);
      // Rust still holds the closure until this call returns.
      queueMicrotask(() => release(handler));
      return cancelled.then(undefined, ignore) as Promise<never>;
    };
    return cancelled;
  };
}
