import type { MidenErrorCode } from "../../values/errors";
import type { Keystore, Target } from "../connection";
import type { Operations } from "./operations";

export type OperationName = keyof Operations;
export type Operation = (argument: unknown, keystore: Keystore) => Promise<unknown>;

/** `id` is the operation's. An operation asks the keystore one thing at a time. */
export type ToWorker =
  | { type: "start"; target: Target }
  | { type: "run"; id: number; name: OperationName; argument: unknown }
  | { type: "answer"; id: number; failed: boolean; value?: unknown };

export type FromWorker =
  | { type: "started" }
  | { type: "progress"; progress: { block: number; tip: number } }
  | { type: "crashed"; message: string }
  | { type: "done"; id: number; value: unknown }
  | { type: "failed"; id: number; message: string; code?: MidenErrorCode; field?: string }
  | { type: "ask"; id: number; question: Parameters<Keystore> };
