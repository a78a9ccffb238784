import type { OutputNote } from "@miden-sdk/miden-sdk";
import type { Executed, PrivateNote, Proof } from "../../driver";
import { feeOf } from "./engine/effects";
import { seal } from "./envelopes";
import { sdk } from "./load";
import { hexOf, take } from "./objects";
import { kindOf } from "./standard-notes";

export function privateNoteOf(output: OutputNote): PrivateNote[] {
  const metadata = output.metadata();
  const note = metadata.noteType() === sdk().NoteType.Public ? undefined : output.intoFull();
  if (!note) return [];
  const target = kindOf(note.recipient(), null).payment?.target ?? null;
  return [{ noteId: note.id().toString(), tag: metadata.tag().asU32(), target, envelope: seal(note) }];
}

export function describeExecuted(result: Uint8Array): Executed {
  return take(sdk().TransactionResult.deserialize(result), (parsed) =>
    take(parsed.executedTransaction(), (executed) => {
      const outputs = executed.outputNotes().notes();
      return {
        result,
        initialCommitment: executed.initialAccountHeader().commitment().toHex(),
        block: executed.blockHeader().blockNum(),
        fee: feeOf(result, executed),
        footprint: {
          transactionId: executed.id().toHex(),
          accountId: hexOf(executed.accountId()),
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

export function describeProof(bytes: Uint8Array): Proof {
  const block = take(sdk().ProvenTransaction.deserialize(bytes), (proven) => proven.expirationBlockNumber());
  return { bytes, expiresAt: block === NEVER ? null : block };
}
