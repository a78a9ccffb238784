/** What the page and its workers say to each other. */
import type { ProverErrorCode } from "./errors";

/** All that a worker needs to join the leader's instance. The numbers are addresses in `memory`. */
export interface Helper {
  memory: WebAssembly.Memory;
  thread: number;
  stackTop: number;
  locals: number;
}

export type Order =
  | { module: WebAssembly.Module; threads: number }
  | { module: WebAssembly.Module; helper: Helper }
  | { inputs: Uint8Array }
  | "rehearse";

/** A rehearsal gives an empty proof. After a failure, the workers are of no more use. */
export type Report = { helper: Helper } | { proof: Uint8Array } | { code: ProverErrorCode; message: string };
