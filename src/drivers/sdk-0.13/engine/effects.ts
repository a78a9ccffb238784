/** Reads what a transaction does from the SDK's objects. */
import type {
  AccountDelta,
  ExecutedTransaction,
  OutputNotes,
  TransactionSummary,
} from "@miden-sdk/miden-sdk";
import { totalOf } from "../../../values/assets";
import { equalBytes, fromLittleEndian } from "../../../values/bytes";
import { paying, type Effects, type Proposal, type Simulation } from "../../../values/effects";
import { assume } from "../internals/assume";
import { sdk } from "../load";
import { bytesOf, fromAssets, hexOf, take } from "../objects";

const NON_FUNGIBLE_LENGTH = 32;

/** The SDK's variable-length integer at `at`, and where the next value starts. Its first byte's trailing zeros give its length. */
function readCount(bytes: Uint8Array, at: number): [value: number, next: number] {
  const first = bytes[at] ?? 1;
  const length = 32 - Math.clz32(first & -first);
  return [Number(fromLittleEndian(bytes.subarray(at, at + length)) >> BigInt(length)), at + length];
}

/** These have no accessor. They follow the fungible assets as two counted lists: added, then removed. */
function nonFungiblesRemoved(delta: AccountDelta): number {
  return take(delta.vault(), (vault) => {
    const bytes = vault.serialize();
    const [added, next] = readCount(bytes, bytesOf(vault.fungible()).length);
    return readCount(bytes, next + added * NON_FUNGIBLE_LENGTH)[0];
  });
}

function describeOutputs(outputs: OutputNotes): Simulation["outputNotes"] {
  return outputs.notes().map((note) => ({
    id: note.id().toString(),
    noteType: note.metadata().noteType() === sdk().NoteType.Public ? "public" : "private",
    assets: fromAssets(note.assets()?.fungibleAssets() ?? []),
  }));
}

function effectsOf(delta: AccountDelta, notes: Simulation["outputNotes"], changesStorage: boolean): Effects {
  return {
    ...paying(...notes.map(({ assets }) => assets)),
    nonFungiblesOut: nonFungiblesRemoved(delta),
    changesStorage,
  };
}

export function describeSummary(summary: TransactionSummary, changesStorage: boolean): Proposal {
  const delta = summary.accountDelta();
  const changes = delta
    .vault()
    .fungible()
    .assets()
    .map(({ faucetId, amount }) => ({ assetId: hexOf(faucetId), amount }));
  const outputNotes = describeOutputs(summary.outputNotes());
  return {
    simulation: {
      assetsIn: totalOf(changes),
      assetsOut: totalOf(changes.map((asset) => ({ ...asset, amount: -asset.amount }))),
      inputNoteIds: summary
        .inputNotes()
        .notes()
        .map((note) => note.id().toString()),
      outputNotes,
      changesStorage,
    },
    effects: effectsOf(delta, outputNotes, changesStorage),
    // Only the authentication procedure can raise the nonce.
    isFinal: delta.nonceDelta().asInt() > 0n,
  };
}

/** Here `changesStorage` includes what authentication wrote. */
export function describeEffects(executed: ExecutedTransaction): Effects {
  const [before, after] = [executed.initialAccountHeader(), executed.finalAccountHeader()].map((header) =>
    header.storageCommitment().toHex(),
  );
  return take(executed.accountDelta(), (delta) =>
    effectsOf(delta, describeOutputs(executed.outputNotes()), before !== after),
  );
}

/** Where a serialized result has its delta, which alone of its neighbours has an accessor. */
function deltaRange(result: Uint8Array, executed: ExecutedTransaction): [start: number, end: number] {
  const delta = bytesOf(executed.accountDelta());
  const at = result.findLastIndex(
    (byte, start) => byte === delta[0] && equalBytes(result.subarray(start, start + delta.length), delta),
  );
  assume(at >= 0, "a transaction's result holds its delta");
  return [at, at + delta.length];
}

/** The VM cycles that the input notes took. The delta is followed by the prologue's count and then this one. */
export function noteCyclesOf(result: Uint8Array, executed: ExecutedTransaction): number {
  return readCount(result, readCount(result, deltaRange(result, executed)[1])[1])[0];
}

/** The delta comes after the fee's amount and the four bytes of the expiry. */
export function feeOf(result: Uint8Array, executed: ExecutedTransaction): bigint {
  const [at] = deltaRange(result, executed);
  return fromLittleEndian(result.subarray(at - 12, at - 4));
}
