import type { Account, AccountFile, Word } from "@miden-sdk/miden-sdk";
import type { AccountState, HeaderEntry, Keystore, StoredState, TokenFacts } from "../../driver";
import type { HexId } from "../../values/account-id";
import type { WordValue } from "../../values/words";
import { withOtherStates } from "./account-files";
import { serializeState } from "./account-states";
import type { Context } from "./context";
import { isFaucetId } from "./ids";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromAssets, fromWord, hexOf, take, toAccountId, toWord } from "./objects";
import type { AccountRow } from "./tables/rows";

function stateOf(account: Account): AccountState {
  const id = hexOf(account.id());
  return {
    id,
    account,
    commitment: account.commitment().toHex(),
    isFaucet: isFaucetId(id),
    token: isFaucetId(id) ? tokenOf(account) : null,
    readSlot: (slot, keys) => readSlot(account, slot, keys),
    assets: take(account.vault(), (vault) => fromAssets(vault.fungibleAssets())),
    keys: account.getPublicKeyCommitments().map((key) => key.toHex()),
    isSlowToProve: take(account.storage(), (storage) =>
      storage.getSlotNames().some((name) => name.includes("falcon")),
    ),
  };
}

export function decodeAccount(bytes: Uint8Array): AccountState {
  return stateOf(sdk().Account.deserialize(bytes));
}

export async function loadAccount({ connection }: Context, id: HexId): Promise<AccountState | null> {
  const account = await connection.withStore((client) => client.getAccount(toAccountId(id)));
  return account ? stateOf(account) : null;
}

export async function loadHeaders({ connection }: Context): Promise<HeaderEntry[]> {
  const headers = await connection.withStore((client) => client.getAccounts());
  return headers.map((header) => {
    const id = hexOf(header.id());
    return { id, commitment: header.commitment().toHex(), isFaucet: isFaucetId(id), header };
  });
}

export async function exportAccountFile(
  store: Context,
  id: HexId,
  states: StoredState[],
  keystore?: Keystore,
): Promise<Uint8Array> {
  const { connection } = store;
  const work = (client: RawClient): Promise<AccountFile> => client.exportAccountFile(toAccountId(id));
  const file = bytesOf(
    await (keystore ? connection.withKeystore(keystore, work) : connection.withStore(work)),
  );
  const others: Uint8Array[] = [];
  for (const { row } of states) others.push(await serializeState(store, row as AccountRow));
  return withOtherStates(file, others);
}

/** Null for a faucet that is not built from the standard component. */
export function tokenOf(account: Account): TokenFacts | null {
  try {
    // `fromAccount` consumes its argument.
    const faucet = sdk().BasicFungibleFaucetComponent.fromAccount(
      sdk().Account.deserialize(account.serialize()),
    );
    return {
      symbol: faucet.symbol().toString(),
      decimals: faucet.decimals(),
      maxSupply: faucet.maxSupply().asInt(),
      supply: account.storage().getItem("miden::protocol::faucet::sysdata")?.toU64s()[3] ?? 0n,
    };
  } catch {
    return null;
  }
}

function readSlot(account: Account, slot: string, keys: WordValue[]): ReturnType<AccountState["readSlot"]> {
  return take(account.storage(), (storage) => {
    const slotNames = storage.getSlotNames();
    if (!slotNames.includes(slot)) return { slotNames };
    const entry = (key: WordValue): Word | undefined => storage.getMapItem(slot, toWord(key));
    const isMap = !!entry([0n, 0n, 0n, 0n]);
    return {
      isMap,
      values: (isMap ? keys.map(entry) : [storage.getItem(slot)]).map((word) => fromWord(word!)),
    };
  });
}
