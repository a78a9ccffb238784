import { readSlot } from "../../sdk/contracts";
import { badField, show } from "../../values/errors";
import { parseWord, type WordInput, type WordValue } from "../../values/words";
import { AccountCache, type AccountRef } from "../accounts/read";
import { trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Miden } from "../runtime/miden";

export interface StorageOptions {
  accountId: AccountRef;
  slot: string;
  /** For a map slot. */
  key?: WordInput;
}

/** The word in a value slot, or under `key` in a map slot. A public account that the store lacks is imported. */
export function readStorage(miden: Miden, options: StorageOptions): Promise<WordValue> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const { slot } = options;
    const id = backend.accountId(options.accountId, "accountId");
    const key = options.key === undefined ? undefined : parseWord(options.key, "key");
    await trackAccount(backend, id, "accountId");
    const reading = readSlot((await backend.part(AccountCache).require(id, "accountId")).account, slot, key);
    if ("slotNames" in reading)
      throw badField(
        "slot",
        `${show(slot)} is not one of the account's slots: ${reading.slotNames.join(", ")}.`,
      );
    if (key && !reading.isMap) throw badField("key", `${slot} is a value slot, and has no keys.`);
    if (!key && reading.isMap) throw badField("key", `${slot} is a map slot, so a key is needed.`);
    return reading.value;
  });
}
