import type { AccountComponent, CodeBuilder, NoteScript, TransactionScript } from "@miden-sdk/miden-sdk";
import type { Store, ViewInputs } from "../../driver";
import type { Context } from "./context";

/** What one SDK line adds to `compiler.ts`. */
export interface Assembler {
  /** Its inputs are the secret's hash, the sender and the height from which that may cancel. */
  claimScript: string;
  /** Where a network account needs a script to be deployed with. */
  deploymentScript?: string;
  /** The format of the packages that the SDK reads, and what a script is in one. */
  packages: { version: string; scriptsAre: "library" | "program" };
  createBuilder(store: Context): Promise<CodeBuilder>;
  /** These take what any line's documents show, and turn it into this SDK's form. */
  txScript(builder: CodeBuilder, code: string): TransactionScript;
  noteScript(builder: CodeBuilder, code: string): NoteScript;
  componentSource(code: string): string;
  /** Throws unless an account with the component offers it. */
  procedureHash(component: AccountComponent, name: string): string;
  view(store: Store & Context, script: TransactionScript, inputs: ViewInputs): Promise<bigint[]>;
}
