/** The allowlist, and what network accounts take. The sandbox has no allowlist, and runs no notes. */
import type { NoteAttachment } from "@miden-sdk/miden-sdk";
import type { Network } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { messageOf } from "../../../values/errors";
import { chunks } from "../../../values/lists";
import type { WordValue } from "../../../values/words";
import { loadAccount } from "../../common/accounts";
import { idToFelts } from "../../common/codecs";
import type { Connection } from "../../common/connection";
import { sdk } from "../../common/load";
import { rpcOf } from "../../common/network/node";
import { fromWord, take, toAccountId, toWord } from "../../common/objects";
import { readNoteRow } from "../../common/tables/rows";
import { attachmentsIn } from "../notes";

const AUTH = "miden::standards::auth::network_account";
const SCRIPTS = `${AUTH}::allowed_note_scripts`;
const FEE_ASSET = `${AUTH}::fee_asset_id`;
/** Its values are a price, and last a 1. */
const PRICES = "miden::standards::fees::policies::basic_constant_fee::fee_schedule";
const BRIDGE_NETWORK = "agglayer::bridge::network_id";
const BRIDGE_TOKENS = "agglayer::bridge::faucet_registry_map";
const IS_PAUSED = "miden::standards::access::pausable::is_paused";

const IDS_PER_CALL = 100;

type Wanted = [slot: string, key?: WordValue][];

/** Asks for these entries alone, since a bridge's maps grow without end. */
async function fetchSlots(rpcUrl: string, id: HexId, wanted: Wanted): Promise<(WordValue | undefined)[]> {
  const { AccountStorageRequirements, SlotAndKeys } = sdk();
  const values = take(await rpcOf(rpcUrl).getAccountProof(toAccountId(id)), (proof) =>
    wanted.map(([slot]) => proof.getStorageSlotValue(slot)).map((word) => word && fromWord(word)),
  );
  const maps = wanted.flatMap(([slot, key], at) =>
    key && values[at] ? new SlotAndKeys(slot, [toWord(key)]) : [],
  );
  if (maps.length === 0) return values;
  const entries = AccountStorageRequirements.fromSlotAndKeysArray(maps);
  return take(await rpcOf(rpcUrl).getAccountProof(toAccountId(id), entries), (proof) =>
    wanted.map(([slot, key], at) => {
      if (!key || !values[at]) return values[at];
      const entry = proof
        .getStorageMapEntries(slot)
        ?.find((each) => fromWord(each.key()).join() === key.join());
      return entry ? fromWord(entry.value()) : [0n, 0n, 0n, 0n];
    }),
  );
}

/** Undefined for a slot that the account lacks. */
async function readSlots(
  connection: Connection,
  id: HexId,
  wanted: Wanted,
): Promise<(WordValue | undefined)[]> {
  if (connection.target.rpcUrl) return fetchSlots(connection.target.rpcUrl, id, wanted);
  const account = await loadAccount({ connection }, id);
  if (!account) throw new Error(`The account ${id} was not found.`);
  return wanted.map(([slot, key]) => {
    const read = account.readSlot(slot, key ? [key] : []);
    return "values" in read ? read.values[0] : undefined;
  });
}

async function attachmentsOf(connection: Connection, ids: string[]): Promise<NoteAttachment[][]> {
  const { rpcUrl } = connection.target;
  if (rpcUrl) {
    const notes = await rpcOf(rpcUrl).getNotesById(ids.map((id) => sdk().NoteId.fromHex(id)));
    return notes.map((note) => take(note, () => note.attachments));
  }
  const db = await connection.database();
  return Promise.all(ids.map(async (id) => attachmentsIn(await readNoteRow(db, id, "sent"))));
}

export function networkOf(connection: Connection): Network {
  const { rpcUrl } = connection.target;
  return {
    admits: async (id) => !rpcUrl || rpcOf(rpcUrl).isAccountAllowed(toAccountId(id)),
    register: (id, invitation) => rpcOf(rpcUrl!).registerAccount(toAccountId(id), invitation),

    async termsOf(target, scriptRoot, feeAssetId) {
      const root = fromWord(sdk().Word.fromHex(scriptRoot));
      const [script, feeAsset, price] = await readSlots(connection, target, [
        [SCRIPTS, root],
        [FEE_ASSET],
        [PRICES, root],
      ]);
      // The node passes over an account that wants its fees in another token, and says nothing.
      const chains = fromWord(new (sdk().FungibleAsset)(toAccountId(feeAssetId), 1n).vaultKey());
      if (!script || feeAsset?.join() !== chains.join()) return null;
      return { takesScript: script.some(Boolean), price: price?.[3] ? price[0] : null };
    },

    async bridgeOf(id, assetId) {
      const [prefix, suffix] = idToFelts(assetId);
      const [network, token, paused] = await readSlots(connection, id, [
        [BRIDGE_NETWORK],
        [BRIDGE_TOKENS, [0n, 0n, suffix, prefix]],
        [IS_PAUSED],
      ]);
      if (!network || !token) return null;
      return { network: Number(network[0]), takesAsset: token[0] === 1n, isPaused: !!paused?.some(Boolean) };
    },

    async attemptsAt(noteId) {
      if (!rpcUrl) return null;
      const known = await rpcOf(rpcUrl)
        .getNetworkNoteStatus(sdk().NoteId.fromHex(noteId))
        .catch((error: unknown) => (/not found/i.test(messageOf(error)) ? null : Promise.reject(error)));
      return (
        known &&
        take(known, ({ attemptCount, lastError, status }) => ({
          count: attemptCount,
          lastError: lastError ?? null,
          isConsumed: status === "NullifierCommitted",
          isGivenUp: status === "Discarded",
        }))
      );
    },

    async attachedTo(noteIds) {
      const all: NoteAttachment[][] = [];
      for (const some of chunks(noteIds, IDS_PER_CALL)) all.push(...(await attachmentsOf(connection, some)));
      return all.flatMap(([first]) => (first ? [first.toWords().flatMap(fromWord)] : []));
    },
  };
}
