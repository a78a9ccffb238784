/** One thread of the prover: the leader, which makes the memory and takes the inputs, or a helper. */
import { messageOf, ProverError } from "./errors";
import type { Helper, Order, Report } from "./messages";

/** See `crate/src/exports.rs`. The names with underscores are the linker's. */
interface Exports {
  start(threads: number): void;
  rehearse(): void;
  run_thread(thread: number): void;
  allocate(length: number): number;
  prove(bytes: number, length: number): void;
  __stack_pointer: WebAssembly.Global;
  __tls_size: WebAssembly.Global;
  __wasm_init_tls(locals: number): void;
}

/** These two are as in `crate/build.rs`. */
const INITIAL_PAGES = 512;
const STACK_BYTES = 2 << 20;
const PAGES_IN_GIB = 16_384;
const ALIGNMENT = 64;

let memory: WebAssembly.Memory;
let wasm: Exports;
let stage: "starting" | "reading" | "proving" = "starting";

function report(message: Report): void {
  self.postMessage(message);
}

/** A shared memory reserves its maximum at once, and a phone may refuse a large one. */
function createMemory(gib: number = 4): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum: gib * PAGES_IN_GIB, shared: true });
  } catch (error) {
    if (gib < 0.5) throw error;
    return createMemory(gib / 2);
  }
}

/** An address past 2 GiB arrives as a negative number. */
function view(address: number, length: number): Uint8Array {
  return new Uint8Array(memory.buffer, address >>> 0, length);
}

function fail(address: number, length: number): never {
  const text = new TextDecoder().decode(view(address, length).slice());
  throw new Error(text);
}

function spawn(thread: number): void {
  const room = wasm.allocate(ALIGNMENT + STACK_BYTES + (wasm.__tls_size.value as number));
  const stackTop = Math.ceil(room / ALIGNMENT) * ALIGNMENT + STACK_BYTES;
  report({ helper: { memory, thread, stackTop, locals: stackTop } });
}

function instantiate(module: WebAssembly.Module, shared: WebAssembly.Memory): void {
  memory = shared;
  const host = {
    spawn,
    failed: fail,
    accepted: () => void (stage = "proving"),
    proved: (address: number, length: number) => report({ proof: view(address, length).slice() }),
  };
  wasm = new WebAssembly.Instance(module, { env: { memory }, host }).exports as unknown as Exports;
}

function help({ thread, stackTop, locals }: Helper): void {
  wasm.__stack_pointer.value = stackTop;
  wasm.__wasm_init_tls(locals);
  stage = "proving";
  wasm.run_thread(thread);
}

function obey(order: Order): void {
  if (order === "rehearse") {
    wasm.rehearse();
    report({ proof: new Uint8Array() });
  } else if ("inputs" in order) {
    const { inputs } = order;
    stage = "reading";
    const address = wasm.allocate(inputs.length);
    view(address, inputs.length).set(inputs);
    wasm.prove(address, inputs.length);
  } else if ("helper" in order) {
    instantiate(order.module, order.helper.memory);
    help(order.helper);
  } else {
    instantiate(order.module, createMemory());
    wasm.start(order.threads);
  }
}

/** A panic has a text, so a bare trap means that an allocation has failed. */
function explain(error: unknown): ProverError {
  const text = messageOf(error);
  if (stage === "starting") return new ProverError("WORKER_FAILED", `The prover did not start: ${text}`);
  if (stage === "reading")
    return new ProverError(
      "INVALID_ARGUMENT",
      `inputs: these are no inputs of a Miden 0.17 transaction (${text}).`,
    );
  if (error instanceof WebAssembly.RuntimeError ? /unreachable/i.test(text) : /capacity overflow/.test(text))
    return new ProverError("TRANSACTION_TOO_LARGE", "The prover ran out of memory.");
  return new ProverError("PROVER_FAILED", `The proof failed: ${text}`);
}

self.onmessage = ({ data }: MessageEvent<Order>): void => {
  try {
    obey(data);
  } catch (error) {
    const { code, message } = explain(error);
    report({ code, message });
  }
};
