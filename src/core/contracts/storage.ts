import { fromWord, take, toWord } from "../../sdk/objects";
import { badField, show } from "../../values/errors";
import { parseWord, type WordInput, type WordValue } from "../../values/words";
import type { AccountRef } from "../accounts/read";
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
    return take((await backend.accounts.require(id, "accountId")).account.storage(), (storage) => {
      const names = storage.getSlotNames();
      if (!names.includes(slot))
        throw badField("slot", `${show(slot)} is not one of the account's slots: ${names.join(", ")}.`);
      const entry = storage.getMapItem(slot, toWord(key ?? [0n, 0n, 0n, 0n]));
      if (key && !entry) throw badField("key", `${slot} is a value slot, and has no keys.`);
      if (!key && entry) throw badField("key", `${slot} is a map slot, so a key is needed.`);
      return fromWord(entry ?? storage.getItem(slot)!);
    });
  });
}
