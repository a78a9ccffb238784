import type {
  Account,
  AccountComponent,
  AccountComponentCode,
  AccountStorageRequirements,
  StorageSlot,
  TransactionScript,
  Word,
} from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import { randomBytes } from "../values/bytes";
import type { StorageMode } from "../values/options";
import type { WordValue } from "../values/words";
import type { Keystore } from "./connection";
import { foreignAccount } from "./internals/ownership";
import { sdk, type RawClient } from "./load";
import { bytesOf, fromWord, hexOf, take, toFelts, toWord } from "./objects";
import type { Store } from "./store";

export function isSlot(slot: unknown): slot is StorageSlot {
  return slot instanceof sdk().StorageSlot;
}

/** Building a component consumes its slots, so a caller's is copied first. */
export function copySlot(slot: StorageSlot): StorageSlot {
  const holder = new (sdk().StorageSlotArray)();
  holder.push(slot);
  return holder.get(0);
}

/** Throws if the name is not a slot's. */
export function valueSlot(name: string, value: WordValue): StorageSlot {
  return sdk().StorageSlot.fromValue(name, toWord(value));
}

/** Throws if the name is not a slot's. */
export function mapSlot(name: string, entries: [key: WordValue, value: WordValue][]): StorageSlot {
  const map = new (sdk().StorageMap)();
  for (const [key, value] of entries) map.insert(toWord(key), toWord(value));
  return sdk().StorageSlot.map(name, map);
}

export function componentOf(
  code: AccountComponentCode,
  slots: StorageSlot[],
  supportsAllTypes: boolean,
): AccountComponent {
  const component = sdk().AccountComponent.compile(code, slots);
  return supportsAllTypes ? component.withSupportsAllTypes() : component;
}

/** Throws unless the component exports the procedure. */
export function checkProcedure(component: AccountComponent, name: string): void {
  component.getProcedureHash(`nofile::${name}`);
}

export interface ContractRecipe {
  component: AccountComponent;
  storageMode: StorageMode;
  /** Null for no key. */
  authScheme: 0 | 1 | null;
  hasWallet: boolean;
}

/** Adds a new account, after its key. The caller holds the store lock. */
export async function addContract(
  { connection }: Store,
  recipe: ContractRecipe,
  keystore?: Keystore,
): Promise<HexId> {
  const { AccountBuilder, AccountComponent, AccountStorageMode, AccountType, AuthSecretKey } = sdk();
  const { authScheme } = recipe;
  const key =
    authScheme === null
      ? null
      : authScheme === 1
        ? AuthSecretKey.ecdsaWithRNG()
        : AuthSecretKey.rpoFalconWithRNG();
  const base = new AccountBuilder(randomBytes(32))
    .accountType(AccountType.RegularAccountImmutableCode)
    .storageMode(AccountStorageMode.tryFromStr(recipe.storageMode))
    .withComponent(recipe.component);
  const guarded = key
    ? base.withAuthComponent(AccountComponent.createAuthComponentFromSecretKey(key))
    : base.withNoAuthComponent();
  const { account } = (recipe.hasWallet ? guarded.withBasicWalletComponent() : guarded).build();
  const addKey = async (client: RawClient): Promise<void> =>
    void (key && (await client.addAccountSecretKeyToWebStore(account.id(), key)));
  await (keystore ? connection.withKeystore(keystore, addKey) : connection.withStore(addKey));
  await connection.withStore((client) => client.newAccount(account, false));
  return hexOf(account.id());
}

export type SlotReading = { slotNames: string[] } | { isMap: boolean; values: WordValue[] };

/** The word in a value slot, or those under `keys` in a map. For a slot that the account lacks, the names of those it has. */
export function readSlot(account: Account, slot: string, keys: WordValue[]): SlotReading {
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

export function isStorageRequirements(storage: unknown): storage is AccountStorageRequirements {
  return storage instanceof sdk().AccountStorageRequirements;
}

export interface ForeignCall {
  id: HexId;
  /** The map keys that the script reads. */
  storage: AccountStorageRequirements | [slot: string, keys: WordValue[]][];
}

export function scriptRequestOf(
  script: TransactionScript,
  foreign: ForeignCall[],
  adviceMap: [bigint[], bigint[]][],
): Uint8Array {
  const {
    AccountStorageRequirements,
    AdviceMap,
    ForeignAccountArray,
    SlotAndKeys,
    TransactionRequestBuilder,
  } = sdk();
  const accounts = foreign.map(({ id, storage }) =>
    foreignAccount(
      id,
      Array.isArray(storage)
        ? AccountStorageRequirements.fromSlotAndKeysArray(
            storage.map(([slot, keys]) => new SlotAndKeys(slot, keys.map(toWord))),
          )
        : storage,
    ),
  );
  const advice = new AdviceMap();
  for (const [key, values] of adviceMap) advice.insert(toWord(key), toFelts(values));
  const builder = new TransactionRequestBuilder()
    .withCustomScript(script)
    .withForeignAccounts(new ForeignAccountArray(accounts))
    .extendAdviceMap(advice);
  return bytesOf(builder.build());
}
