/**
 * Many SDK calls consume their arguments. These helpers copy the caller's objects first, so they stay usable.
 */
import type {
  AccountStorageRequirements,
  ForeignAccount,
  StorageSlot,
  TransactionFilter,
} from "@miden-sdk/miden-sdk";
import type { HexId } from "../values/account-id";
import { badField } from "../values/errors";
import { FIELD_MODULUS } from "../values/words";
import { sdk } from "./load";
import { toAccountId, toWord } from "./objects";

interface Pointer {
  __wbg_ptr: number;
  __destroy_into_raw(): number;
}

export function copySlot(slot: StorageSlot): StorageSlot {
  const holder = new (sdk().StorageSlotArray)();
  holder.push(slot);
  return holder.get(0);
}

/** The requirements cannot be copied beforehand, so the caller's object is given a copy's memory afterwards. */
export function foreignAccount(id: HexId, storage: AccountStorageRequirements): ForeignAccount {
  const account = sdk().ForeignAccount.public(toAccountId(id), storage);
  const copy = account.storage_slot_requirements() as unknown as Pointer;
  (storage as unknown as Pointer).__wbg_ptr = copy.__destroy_into_raw();
  return account;
}

export type FilterDescription =
  { kind: "all" | "uncommitted" } | { kind: "ids"; ids: string[] } | { kind: "expiredBefore"; block: number };

/** 2^-64 in the field. Elements sit in memory in Montgomery form. */
const FROM_MONTGOMERY = 0xfffffffe00000001n;

/**
 * A `TransactionFilter` has no accessor, no copy and works for one call only, while a hook needs it after every
 * sync and needs a cache key for it. So its Rust enum is read from memory. The layout is that of the pinned SDK.
 */
export function describeFilter(filter: TransactionFilter): FilterDescription {
  const pointer = (filter as unknown as Pointer).__wbg_ptr;
  if (!(filter instanceof sdk().TransactionFilter) || !pointer) {
    throw badField("filter", "it is not a TransactionFilter, or an SDK call has consumed it.");
  }
  const { buffer } = (sdk() as unknown as { initSync(): { memory: WebAssembly.Memory } }).initSync().memory;
  const [, variant, payload = 0, length = 0] = new Uint32Array(buffer, pointer, 4);
  if (variant === 0x80000000) return { kind: "all" };
  if (variant === 0x80000001) return { kind: "uncommitted" };
  if (variant === 0x80000003) return { kind: "expiredBefore", block: payload };
  const felts = [...new BigUint64Array(buffer, payload, length * 4)].map(
    (felt) => (felt * FROM_MONTGOMERY) % FIELD_MODULUS,
  );
  return {
    kind: "ids",
    ids: Array.from({ length }, (_, at) => toWord(felts.slice(at * 4, at * 4 + 4)).toHex()),
  };
}
