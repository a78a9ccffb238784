import { readNoteAttachment } from "../../sdk/attachments";
import type { InputNoteRecord } from "../../sdk/types";
import { encodeAddress } from "../../values/account-id";
import { withMetadata, type AssetMap } from "../accounts/assets";
import type { NoteEntry } from "./read";
import type { NoteAsset } from "./summary";

export interface StreamedNote {
  id: string;
  /** An address, or empty while the sender is unknown. */
  sender: string;
  /** Of the first asset, else `0n`. */
  amount: bigint;
  assets: NoteAsset[];
  record: InputNoteRecord;
  firstSeenAt: number;
  attachment: bigint[] | null;
}

const attachments = new WeakMap<InputNoteRecord, bigint[] | null>();

export function toStreamedNote(
  { id, sender, assets, record, firstSeenAt }: NoteEntry,
  prefix: string,
  metadata: AssetMap,
): StreamedNote {
  if (!attachments.has(record)) attachments.set(record, readNoteAttachment(record)?.values ?? null);
  return {
    id,
    sender: sender ? encodeAddress(sender, prefix) : "",
    amount: assets[0]?.amount ?? 0n,
    assets: withMetadata(assets, metadata),
    record,
    firstSeenAt,
    attachment: attachments.get(record) ?? null,
  };
}
