import type { Note } from "@miden-sdk/miden-sdk";
import type { Executed, PrivateNote, Proof } from "../../driver";
import { line, type FeeMark } from "./line";
import { sdk } from "./load";
import { withoutFee } from "./fees";
import { hexOf, take } from "./objects";
import { kindOf } from "./standard-notes";

export function privateNoteOf(note: Note): PrivateNote[] {
  const metadata = note.metadata();
  if (metadata.noteType() === sdk().NoteType.Public) return [];
  const target = kindOf(note.recipient(), null).payment?.target ?? null;
  return [
    { noteId: note.id().toString(), tag: metadata.tag().asU32(), target, envelope: line().notes.seal(note) },
  ];
}

function customNoteOf(note: Note): Executed["customNotes"] {
  const { payment, price } = take(note.recipient(), (recipient) => kindOf(recipient, null));
  if (payment || price) return [];
  const [id, tag] = [note.id().toString(), note.metadata().tag().asU32()];
  return [{ id, tag, networkTarget: line().notes.networkTargetOf?.(note) }];
}

export function describeExecuted(result: Uint8Array, mark: FeeMark): Executed {
  const { accounts, notes, transactions } = line();
  return take(sdk().TransactionResult.deserialize(result), (parsed) =>
    take(parsed.executedTransaction(), (executed) => {
      const { outputs, fee } = withoutFee(executed.outputNotes(), mark);
      const own = outputs.findLastIndex((note) => !transactions.isSponsorship?.(note)) + 1;
      const outputNoteIds = outputs.slice(0, own).map((note) => note.id().toString());
      const whole = outputs.map((note) => note.intoFull());
      return {
        result,
        initialCommitment: accounts.commitmentOf(executed.initialAccountHeader()),
        block: executed.blockHeader().blockNum(),
        fee: transactions.feeIn?.(result, executed) ?? fee ?? 0n,
        footprint: {
          transactionId: executed.id().toHex(),
          accountId: hexOf(executed.accountId()),
          finalCommitment: accounts.commitmentOf(executed.finalAccountHeader()),
          inputNoteIds: executed
            .inputNotes()
            .notes()
            .map((note) => note.id().toString()),
          outputNoteIds,
          futureNoteIds: parsed.futureNotes().map(({ noteDetails }) => notes.keyOf(noteDetails)),
        },
        privateNotes: whole.flatMap((note) => (note ? privateNoteOf(note) : [])),
        customNotes: whole.flatMap((note, at) =>
          note ? take(note, () => (at < own ? customNoteOf(note) : [])) : [],
        ),
      };
    }),
  );
}

const NEVER = 0xffffffff;

export function describeProof(bytes: Uint8Array): Proof {
  return take(sdk().ProvenTransaction.deserialize(bytes), (proven) => {
    const block = proven.expirationBlockNumber();
    return { bytes, expiresAt: block === NEVER ? null : block, transactionId: proven.id().toHex() };
  });
}
