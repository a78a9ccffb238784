/** Downloads and compiles the prover once for the page. Its optimised code then outlives each worker. */
import { messageOf, ProverError } from "./errors";

/** A module whose one function type gives a vector. */
const USES_SIMD = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

let loading: Promise<WebAssembly.Module> | undefined;

async function compile(priority: RequestPriority): Promise<WebAssembly.Module> {
  if (typeof Worker === "undefined" || !globalThis.WebAssembly?.validate(new Uint8Array(USES_SIMD)))
    throw new ProverError("UNSUPPORTED", "This prover needs workers and WebAssembly with SIMD.");
  try {
    const response = await fetch(new URL("./prover.wasm", import.meta.url), { priority });
    if (!response.ok) throw new Error(`the server answered ${response.status}.`);
    // A browser keeps the compiled code between visits only if it was streamed, which needs this type.
    return await (response.headers.get("content-type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer()));
  } catch (cause) {
    throw new ProverError("WORKER_FAILED", `The prover did not load: ${messageOf(cause)}`, { cause });
  }
}

/** After a failure, the next call tries again. */
export function loadModule(priority: RequestPriority = "high"): Promise<WebAssembly.Module> {
  return (loading ??= compile(priority).catch((error: unknown) => {
    loading = undefined;
    throw error;
  }));
}
