/** These kinds of object cannot be read or made, so their memory is used. */
import type { TransactionFilter, TransactionId } from "@miden-sdk/miden-sdk";
import type { FilterDescription } from "../../../driver";
import { badField } from "../../../values/errors";
import { FIELD_MODULUS } from "../../../values/words";
import { sdk } from "../../common/load";
import { take, toWord } from "../../common/objects";
import { assume } from "../../common/internals/assume";
import type { Pointer } from "../../common/internals/refill";

const FILTER_LAYOUT = "a TransactionFilter has the memory layout of 0.13.3";

/** 2^-64 in the field. Elements sit in memory in Montgomery form. */
const FROM_MONTGOMERY = 0xfffffffe00000001n;

/**
 * A `TransactionFilter` has no accessor, no copy and works for one call only, while a hook needs it after every
 * sync and needs a cache key for it. So its Rust enum is read from memory. The layout is that of the pinned SDK.
 */
function readFilter(filter: TransactionFilter): FilterDescription {
  const pointer = (filter as unknown as Pointer).__wbg_ptr;
  if (!(filter instanceof sdk().TransactionFilter) || !pointer) {
    throw badField("filter", "it is not a TransactionFilter, or an SDK call has consumed it.");
  }
  const { initSync } = sdk() as unknown as { initSync?(): { memory?: WebAssembly.Memory } };
  const buffer = initSync?.().memory?.buffer;
  assume(buffer, "initSync gives the WASM memory");
  const [, variant, payload = 0, length = 0] = new Uint32Array(buffer, pointer, 4);
  if (variant === 0x80000000) return { kind: "all" };
  if (variant === 0x80000001) return { kind: "uncommitted" };
  if (variant === 0x80000003) return { kind: "expiredBefore", block: payload };
  assume(length <= variant! && payload + length * 32 <= buffer.byteLength, FILTER_LAYOUT);
  const felts = [...new BigUint64Array(buffer, payload, length * 4)].map(
    (felt) => (felt * FROM_MONTGOMERY) % FIELD_MODULUS,
  );
  return {
    kind: "ids",
    ids: Array.from({ length }, (_, at) => toWord(felts.slice(at * 4, at * 4 + 4)).toHex()),
  };
}

let isLayoutChecked = false;

/** Before the first use, filters whose contents are known are read back. */
export function inspectFilter(filter: TransactionFilter): FilterDescription {
  if (!isLayoutChecked) {
    const { TransactionFilter: Filter } = sdk();
    const samples = [Filter.all(), Filter.uncommitted(), Filter.ids([]), Filter.expiredBefore(7)];
    const read = samples.map((sample) => Object.values(take(sample, readFilter)).join());
    assume(read.join(" ") === "all uncommitted ids, expiredBefore,7", FILTER_LAYOUT);
    isLayoutChecked = true;
  }
  return readFilter(filter);
}

/** A `TransactionId` cannot be made from text, but is a word in memory. Null where that no longer holds. */
export function transactionIdOf(id: string): TransactionId | null {
  const word = sdk().Word.fromHex(id) as unknown as Partial<Pointer>;
  if (typeof word.__destroy_into_raw !== "function") return null;
  const made = Object.assign(Object.create(sdk().TransactionId.prototype) as TransactionId, {
    __wbg_ptr: word.__destroy_into_raw(),
  });
  return made.toHex() === id ? made : null;
}
