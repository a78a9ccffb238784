import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { badField, show } from "../../values/errors";
import type { WordInput, WordValue } from "../../values/words";
import { AccountCache } from "../accounts/read";
import { trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { parseWord } from "../runtime/words";

export interface StorageOptions {
  accountId: AccountRef;
  slot: string;
  /** For a map slot. */
  key?: WordInput;
}

type Keys = { key?: WordInput; keys?: readonly WordInput[] };

/** Null for a value slot. */
export function parseKeys({ key, keys }: Keys): WordValue[] | null {
  if (keys === undefined) return key === undefined ? null : [parseWord(key, "key")];
  if (key !== undefined) throw badField("keys", "give key or keys, not both.");
  if (!Array.isArray(keys)) throw badField("keys", `${show(keys)} is not an array.`);
  return keys.map((each, index) => parseWord(each, `keys[${index}]`));
}

/** All from one state of the account. */
export async function readWords(
  backend: Backend,
  id: HexId,
  slot: string,
  keys: WordValue[] | null,
  field: string,
): Promise<WordValue[]> {
  await trackAccount(backend, id, "accountId");
  const reading = (await backend.part(AccountCache).require(id, "accountId")).readSlot(slot, keys ?? []);
  if ("slotNames" in reading)
    throw badField(
      "slot",
      `${show(slot)} is not one of the account's slots: ${reading.slotNames.join(", ")}.`,
    );
  if (keys && !reading.isMap) throw badField(field, `${slot} is a value slot, and has no keys.`);
  if (!keys && reading.isMap) throw badField(field, `${slot} is a map slot, so a key is needed.`);
  return reading.values;
}

/** The word in a value slot, or in a map slot under `key`, or the words under `keys`. A public account that the store lacks is imported. */
export function readStorage(
  miden: Miden,
  options: Omit<StorageOptions, "key"> & { keys: readonly WordInput[] },
): Promise<WordValue[]>;
export function readStorage(miden: Miden, options: StorageOptions): Promise<WordValue>;
export function readStorage(miden: Miden, options: StorageOptions & Keys): Promise<WordValue | WordValue[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const id = backend.accountId(options.accountId, "accountId");
    const words = await readWords(
      backend,
      id,
      options.slot,
      parseKeys(options),
      options.keys ? "keys" : "key",
    );
    return options.keys ? words : words[0]!;
  });
}
