/** Reads what a transaction does from the SDK's objects. */
import type { ExecutedTransaction, OutputNote } from "@miden-sdk/miden-sdk";
import { totalOf } from "../../../values/assets";
import { equalBytes, fromLittleEndian } from "../../../values/bytes";
import { paying, type Effects, type Proposal, type Simulation } from "../../../values/effects";
import type { Connection } from "../connection";
import { withoutFee } from "../fees";
import { assume } from "../internals/assume";
import { line, type Ending, type FeeMark } from "../line";
import { sdk } from "../load";
import { bytesOf, fromAssets, take } from "../objects";

/** The SDK's variable-length integer at `at`, and where the next value starts. Its first byte's trailing zeros give its length. */
export function readCount(bytes: Uint8Array, at: number): [value: number, next: number] {
  const first = bytes[at] ?? 1;
  const length = 32 - Math.clz32(first & -first);
  return [Number(fromLittleEndian(bytes.subarray(at, at + length)) >> BigInt(length)), at + length];
}

export function isExecuted(ending: Ending): ending is ExecutedTransaction {
  return ending instanceof sdk().ExecutedTransaction;
}

function describeOutputs(outputs: OutputNote[]): Simulation["outputNotes"] {
  return outputs.map((note) => ({
    id: note.id().toString(),
    noteType: note.metadata().noteType() === sdk().NoteType.Public ? "public" : "private",
    assets: fromAssets(note.assets()?.fungibleAssets() ?? []),
  }));
}

function effectsOf(ending: Ending, notes: Simulation["outputNotes"], changesStorage: boolean): Effects {
  return {
    ...paying(...notes.map(({ assets }) => assets)),
    nonFungiblesOut: line().transactions.nonFungiblesOut(ending),
    changesStorage,
  };
}

export async function describeEnding(
  connection: Connection,
  ending: Ending,
  mark: FeeMark,
  changesStorage: boolean,
): Promise<Proposal> {
  // Only the authentication procedure can raise the nonce, and only that pays the fee.
  const isFinal =
    isExecuted(ending) || take(ending.accountDelta(), (delta) => delta.nonceDelta().asInt() > 0n);
  const { outputs, fee } = withoutFee(ending.outputNotes(), isFinal ? mark : { ...mark, least: 0n });
  const refund = { assetId: mark.assetId, amount: fee ?? 0n };
  const changes = [...(await line().transactions.assetChanges(connection, ending)), refund];
  const outputNotes = describeOutputs(outputs);
  return {
    simulation: {
      assetsIn: totalOf(changes),
      assetsOut: totalOf(changes.map((asset) => ({ ...asset, amount: -asset.amount }))),
      inputNoteIds: ending
        .inputNotes()
        .notes()
        .map((note) => note.id().toString()),
      outputNotes,
      changesStorage,
    },
    effects: effectsOf(ending, outputNotes, changesStorage),
    isFinal,
    summary: isExecuted(ending) ? undefined : ending.serialize(),
  };
}

/** Here `changesStorage` includes what authentication wrote. */
export function describeEffects(executed: ExecutedTransaction, mark: FeeMark): Effects {
  const [before, after] = [executed.initialAccountHeader(), executed.finalAccountHeader()].map((header) =>
    header.storageCommitment().toHex(),
  );
  return effectsOf(
    executed,
    describeOutputs(withoutFee(executed.outputNotes(), mark).outputs),
    before !== after,
  );
}

/** Where a serialized result has the account's changes, which alone of their neighbours have an accessor. */
export function changesRange(
  result: Uint8Array,
  executed: ExecutedTransaction,
): [start: number, end: number] {
  const changes = bytesOf(line().transactions.changesOf(executed));
  const at = result.findLastIndex(
    (byte, start) =>
      byte === changes[0] && equalBytes(result.subarray(start, start + changes.length), changes),
  );
  assume(at >= 0, "a transaction's result holds its account's changes");
  return [at, at + changes.length];
}

/** The VM cycles that the input notes took. The changes are followed by the prologue's count and then this one. */
export function noteCyclesOf(result: Uint8Array, executed: ExecutedTransaction): number {
  return readCount(result, readCount(result, changesRange(result, executed)[1])[1])[0];
}
