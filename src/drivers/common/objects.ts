import type {
  AccountId,
  FeltArray,
  FungibleAsset,
  Note,
  NoteDetails,
  NoteType,
  Word,
} from "@miden-sdk/miden-sdk";
import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";
import type { NoteVisibility } from "../../values/options";
import type { WordValue } from "../../values/words";
import { sdk } from "./load";

/** Uses an object and frees it at once. Left to the garbage collector, large ones pile up in WASM memory. */
export function take<T extends { free(): void }, R>(object: T, work: (object: T) => R): R {
  try {
    return work(object);
  } finally {
    object.free();
  }
}

export function toAccountId(id: HexId): AccountId {
  return sdk().AccountId.fromHex(id);
}

export function hexOf(id: AccountId): HexId {
  return take(id, String) as HexId;
}

export function toWord(value: readonly bigint[]): Word {
  return new (sdk().Word)(BigUint64Array.from(value));
}

export function fromWord(word: Word): WordValue {
  return [...word.toU64s()] as WordValue;
}

export function toFelts(values: readonly bigint[]): FeltArray {
  const { Felt, FeltArray } = sdk();
  return new FeltArray(values.map((value) => new Felt(value)));
}

export function toNoteType(type: NoteVisibility): NoteType {
  return type === "public" ? sdk().NoteType.Public : sdk().NoteType.Private;
}

export function fromAssets(assets: FungibleAsset[]): Asset[] {
  return assets.map((asset) =>
    take(asset, () => ({ assetId: hexOf(asset.faucetId()), amount: asset.amount() })),
  );
}

export function detailsOf(note: Note): NoteDetails {
  return new (sdk().NoteDetails)(note.assets(), note.recipient());
}

/** Serializes an object of our own, and frees it. */
export function bytesOf(object: { serialize(): Uint8Array; free(): void }): Uint8Array {
  return take(object, () => object.serialize());
}

/** `take`, for work that waits. */
export async function holding<T extends { free(): void }, R>(
  object: T,
  work: (object: T) => Promise<R>,
): Promise<R> {
  try {
    return await work(object);
  } finally {
    object.free();
  }
}
