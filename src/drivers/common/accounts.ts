import type { Account, AccountFile, Word } from "@miden-sdk/miden-sdk";
import type { AccountState, HeaderEntry, Keystore, StoredState, TokenFacts } from "../../driver";
import type { HexId } from "../../values/account-id";
import type { WordValue } from "../../values/words";
import { withOtherStates } from "./account-files";
import { serializeState } from "./account-states";
import type { Context } from "./context";
import { line, type AccountRow } from "./line";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromAssets, fromWord, hexOf, take, toAccountId, toWord } from "./objects";
import { readFaucets } from "./tables/snapshot";

function stateOf(account: Account): AccountState {
  const forms = line().accounts;
  const isFaucet = forms.isFaucet(account);
  return {
    id: hexOf(account.id()),
    account,
    commitment: forms.commitmentOf(account),
    isFaucet,
    isNetwork: forms.isNetwork(account),
    token: isFaucet ? tokenOf(account) : null,
    readSlot: (slot, keys) => readSlot(account, slot, keys),
    assets: take(account.vault(), (vault) => fromAssets(vault.fungibleAssets())),
    keys: account.getPublicKeyCommitments().map((key) => key.toHex()),
    ...take(forms.storageOf(account), (storage) => ({
      isSlowToProve: forms.isSlowToProve(storage),
      hasOwnStorage: storage.getSlotNames().some((name) => !/^miden::(standards|protocol)::/.test(name)),
    })),
  };
}

export function decodeAccount(bytes: Uint8Array): AccountState {
  return stateOf(sdk().Account.deserialize(bytes));
}

export async function loadAccount(
  { connection }: Pick<Context, "connection">,
  id: HexId,
): Promise<AccountState | null> {
  const account = await connection.withStore((client) => client.getAccount(toAccountId(id)));
  return account ? stateOf(account) : null;
}

export async function loadHeaders({ connection, db }: Context): Promise<HeaderEntry[]> {
  const headers = await connection.withStore((client) => client.getAccounts());
  const faucets = await readFaucets(
    db,
    headers.map((header) => hexOf(header.id())),
  );
  return headers.map((header) => {
    const id = hexOf(header.id());
    return { id, commitment: line().accounts.commitmentOf(header), isFaucet: faucets.has(id), header };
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
      supply: line().accounts.supplyOf(account, faucet),
      ...line().accounts.textsOf?.(faucet),
    };
  } catch {
    return null;
  }
}

function readSlot(account: Account, slot: string, keys: WordValue[]): ReturnType<AccountState["readSlot"]> {
  return take(line().accounts.storageOf(account), (storage) => {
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
