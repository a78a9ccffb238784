import type { WordValue } from "../values/words";
import type { AdviceEntry, Execution, ExpiringScript, ForeignCall } from "./executor";
import type { AccountComponent, AdviceInputs, NoteScript, StorageSlot, TransactionScript } from "./objects";
import type { Layout } from "./protocol";

/** Miden Assembly and packages. A failure points into the caller's source. */
export interface Compiler {
  /** `"deployment"` only makes an empty note, since a network account's first transaction must do something. */
  txScript(source: Source | "deployment"): Promise<TransactionScript>;
  /** Every code that was ever given out depends on the hash of a claim's script, so that must never change. */
  noteScript(source: Source | "claim"): Promise<NoteScript>;
  /** It must export `procedures`. */
  component(source: Source, options: ComponentOptions): Promise<AccountComponent>;
  /** How a procedure takes its arguments, or without one a note's script. */
  layoutOf(source: Source, procedure?: string): Layout;
  /** A script that calls a contract's procedure with these elements on the stack, top first. */
  call(source: Source, namespace: string, procedure: string, args: bigint[]): ExpiringScript;
  /** Runs a script with no proof and no change, and gives its stack, top first. The caller holds the store lock. */
  view(script: TransactionScript, inputs: ViewInputs): Promise<bigint[]>;
}

export type Source = { package: Uint8Array } | { code: string; libraries?: Library[] };
export type Library = { isStatic: boolean } & ({ package: Uint8Array } | { namespace: string; code: string });

export type SlotSource =
  StorageSlot | { name: string; value: WordValue } | { name: string; entries: [WordValue, WordValue][] };

export interface ComponentOptions {
  /** Its name in errors. */
  module: string;
  slots: SlotSource[];
  supportsAllTypes: boolean;
  procedures: string[];
}

export interface ViewInputs extends Pick<Execution, "accountId" | "external"> {
  foreignAccounts: ForeignCall[];
  advice: { map: AdviceEntry[]; stack: bigint[] } | AdviceInputs;
  signal?: AbortSignal;
}
