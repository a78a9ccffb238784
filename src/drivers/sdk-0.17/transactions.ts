import type {
  AccountStorage,
  AccountStoragePatch,
  ExecutedTransaction,
  OutputNote,
  StorageMapSlotPatch,
} from "@miden-sdk/miden-sdk";
import { negated, type Asset } from "../../values/assets";
import { messageOf } from "../../values/errors";
import type { Connection } from "../common/connection";
import { isExecuted } from "../common/engine/effects";
import type { Ending, TransactionForms } from "../common/line";
import { sdk } from "../common/load";
import { fromAssets, hexOf, take, toAccountId, toNoteType } from "../common/objects";
import { rootOf } from "../common/standard-notes";
import { describeFilter, learnFilter } from "./filters";
import { runProgram } from "./programs";

const FEE_TAG = 0xfee;
/** The SDK does not give the fee's script. */
const FEE_SCRIPT_ROOT = "0xc37eff1b503b0eb3630b85744a1f61b80a30f2798f5ab74b502dd4812d493999";
/** A fee is 14 to 32 times the base. */
const MOST_FEE_BY_LEAST = 3n;

/** An executed transaction says what each changed balance becomes. The store has what it was. */
async function changesSince(connection: Connection, executed: ExecutedTransaction): Promise<Asset[]> {
  const patch = take(executed.accountPatch(), (whole) => whole.vault());
  const updated = patch.updatedFungibleAssets();
  const touched = [...patch.removedAssetIds(), ...updated.map((asset) => asset.vaultKey())].map((key) =>
    key.toHex(),
  );
  const vault = await connection.withStore((client) => client.getAccountVault(executed.accountId()));
  const before = take(vault, () => vault.fungibleAssets()).filter((asset) =>
    touched.includes(asset.vaultKey().toHex()),
  );
  return [...fromAssets(updated), ...negated(fromAssets(before))];
}

function storageChange(ending: Ending): AccountStoragePatch {
  return take(isExecuted(ending) ? ending.accountPatch() : ending.accountDelta(), (changes) =>
    changes.storage(),
  );
}

/** Whether the patch lists just what the map holds, as a new account's does. */
function keepsMap(stored: AccountStorage, slot: StorageMapSlotPatch): boolean {
  const held = stored.getMapEntries(slot.slotName)?.map(({ key, value }) => key + value);
  const listed = new Set(slot.entries().map(({ key, value }) => key.toHex() + value.toHex()));
  return held?.length === listed.size && held.every((entry) => listed.has(entry));
}

function scriptRootOf(output: OutputNote): string | undefined {
  const note = output.intoFull();
  return note && take(note, () => take(note.recipient(), rootOf));
}

let sponsorshipRoot: string | undefined;

export const transactions: TransactionForms = {
  withOutputs: (builder, notes) => builder.withOwnOutputNotes(new (sdk().NoteArray)(notes)),
  withExpiry: (_store, builder, blocks) => builder.withExpirationDelta(blocks),
  // The expiry is followed by a flag, three optional words, a list of scripts and optional code.
  plainEnd: [1, 0, 0, 0, 0, 0, 1, 0],
  offer: ({ connection }, { maker, offered, requested, noteType, paybackType }) =>
    connection.withStore((client) =>
      client.newSwapTransactionRequest(
        toAccountId(maker),
        toAccountId(offered.assetId),
        offered.amount,
        toAccountId(requested.assetId),
        requested.amount,
        toNoteType(noteType),
        toNoteType(paybackType),
      ),
    ),
  foreignParts: (account) => [hexOf(account.accountId()), account.storageSlotRequirements()],

  /** The SDK gives a summary only of a run that lacks a signature. */
  async runToEnd(client, id, request, signs) {
    try {
      if (!signs) return await client.executeForSummary(toAccountId(id), request);
    } catch (error) {
      if (!/already fully authorized/.test(messageOf(error))) throw error;
    }
    return take(await client.executeTransaction(toAccountId(id), request), (result) =>
      result.executedTransaction(),
    );
  },
  proverOf: (prove) => sdk().TransactionProver.newCallbackProver(prove),
  storageChange,
  async keepsStorage(connection, id, ending) {
    const [maps, values] = take(
      storageChange(ending),
      (patch) => [patch.mapSlots(), patch.valueSlots()] as const,
    );
    const stored = await connection.withStore((client) => client.getAccountStorage(toAccountId(id)));
    return take(
      stored,
      () =>
        maps.every((slot) => keepsMap(stored, slot)) &&
        values.every(({ slotName, value }) => !!value && stored.getItem(slotName)?.toHex() === value.toHex()),
    );
  },
  async assetChanges(connection, ending) {
    if (isExecuted(ending)) return changesSince(connection, ending);
    const vault = take(ending.accountDelta(), (delta) => delta.vault());
    return take(vault, () => [
      ...fromAssets(vault.addedFungibleAssets()),
      ...negated(fromAssets(vault.removedFungibleAssets())),
    ]);
  },
  nonFungiblesOut: (ending) =>
    take(ending.outputNotes(), (outputs) => outputs.notes()).flatMap((note) =>
      take(note, () => note.assets()?.nonFungibleAssets() ?? []),
    ).length,
  changesOf: (executed) => executed.accountPatch(),
  /**
   * Authentication runs last, so its fee is the last note. The SDK's own test takes every note with the fee's script
   * for one, which would let a stranger's script pay out anything under that name.
   */
  feeAmong(outputs, { assetId, least }) {
    const last = outputs.at(-1);
    const [metadata, assets] = [last?.metadata(), last?.assets()];
    if (
      metadata?.tag().asU32() !== FEE_TAG ||
      metadata.noteType() !== sdk().NoteType.Public ||
      assets?.assets().length !== 1 ||
      scriptRootOf(last!) !== FEE_SCRIPT_ROOT
    )
      return null;
    const [paid] = fromAssets(assets.fungibleAssets());
    return paid?.assetId === assetId && least > 0n && paid.amount <= least * MOST_FEE_BY_LEAST
      ? paid.amount
      : null;
  },
  isSponsorship: (output) =>
    scriptRootOf(output) === (sponsorshipRoot ??= sdk().NoteScript.feeSponsorship().root().toHex()),
  runProgram,

  idOf: (id) => sdk().TransactionId.fromHex(id),
  describeFilter,
  learnFilter,
};
