import type { OutputNote } from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import { feeOf } from "./engine/effects";
import { seal, type Envelope } from "./envelopes";
import { sdk } from "./load";
import { hexOf, take } from "./objects";
import { paymentTerms } from "./payments";
import type { Footprint } from "./tables/rollback";

export interface PrivateNote {
  noteId: string;
  tag: number;
  /** Who a standard payment is for. Null for any other note. */
  target: HexId | null;
  envelope: Envelope;
}

export interface Execution {
  accountId: HexId;
  request: Uint8Array;
  /** Whether the key is outside the store. */
  external: boolean;
  /** Whether the keystore gives the key itself, to sign with here. */
  isLent?: boolean;
}

/** An executed transaction, as plain data. */
export interface Executed {
  result: Uint8Array;
  accountId: HexId;
  initialCommitment: string;
  /** The block that it was executed at. */
  block: number;
  fee: bigint;
  footprint: Footprint;
  /** The private notes whose details only this transaction knows. */
  privateNotes: PrivateNote[];
}

export function privateNoteOf(output: OutputNote): PrivateNote[] {
  const metadata = output.metadata();
  const note = metadata.noteType() === sdk().NoteType.Public ? undefined : output.intoFull();
  if (!note) return [];
  const target = paymentTerms(note.recipient())?.target ?? null;
  return [{ noteId: note.id().toString(), tag: metadata.tag().asU32(), target, envelope: seal(note) }];
}

export function describeExecuted(result: Uint8Array): Executed {
  return take(sdk().TransactionResult.deserialize(result), (parsed) =>
    take(parsed.executedTransaction(), (executed) => {
      const outputs = executed.outputNotes().notes();
      return {
        result,
        accountId: hexOf(executed.accountId()),
        initialCommitment: executed.initialAccountHeader().commitment().toHex(),
        block: executed.blockHeader().blockNum(),
        fee: feeOf(result, executed),
        footprint: {
          transactionId: executed.id().toHex(),
          finalCommitment: executed.finalAccountHeader().commitment().toHex(),
          inputNoteIds: executed
            .inputNotes()
            .notes()
            .map((note) => note.id().toString()),
          outputNoteIds: outputs.map((note) => note.id().toString()),
          futureNoteIds: parsed.futureNotes().map(({ noteDetails }) => noteDetails.id().toString()),
        },
        privateNotes: outputs.flatMap(privateNoteOf),
      };
    }),
  );
}

const NEVER = 0xffffffff;

/** The last block that can hold a proven transaction. Null if it does not expire. */
export function expiryOf(proof: Uint8Array): number | null {
  const block = take(sdk().ProvenTransaction.deserialize(proof), (proven) => proven.expirationBlockNumber());
  return block === NEVER ? null : block;
}
