import type { CommittedNote, NoteDetails } from "@miden-sdk/miden-sdk";
import { concatBytes, encodeText, toLittleEndian } from "../../values/bytes";
import { sdk } from "../common/load";
import { bytesOf, take } from "../common/objects";

/** A serialized details file is "note", the variant, the details, a block number and an optional tag. */
const HEAD_LENGTH = 5;
const UNTAGGED_TAIL_LENGTH = 5;
const WITH_PROOF = 2;
const NOTE_TREE_DEPTH = 16;

function untaggedFile(details: NoteDetails): Uint8Array {
  return take(sdk().NoteFile.fromNoteDetails(details), (file) => file.serialize());
}

export function serializeDetails(details: NoteDetails): Uint8Array {
  return untaggedFile(details).subarray(HEAD_LENGTH, -UNTAGGED_TAIL_LENGTH);
}

/**
 * A note file that makes the SDK search the chain for the note, by tag, after a given block. A tag is shared by
 * many accounts, so the node does not learn which note is wanted. The SDK has no constructor for this form.
 */
export function searchFile(details: NoteDetails, tag: number, afterBlock: number): Uint8Array {
  const untagged = untaggedFile(details).subarray(0, -UNTAGGED_TAIL_LENGTH);
  return concatBytes(untagged, toLittleEndian(afterBlock, 4), Uint8Array.of(1), toLittleEndian(tag, 4));
}

/** The note with its proof of inclusion, from what a search by tag gives. The SDK has no constructor for a proof. */
export function fileFromCommitted(details: NoteDetails, block: number, seen: CommittedNote): Uint8Array {
  const note = new (sdk().Note)(details.assets(), seen.metadata(), details.recipient());
  const path = seen.inclusionPath();
  return concatBytes(
    encodeText("note"),
    Uint8Array.of(WITH_PROOF),
    bytesOf(note),
    toLittleEndian(block, 4),
    toLittleEndian(seen.noteIndex(), 2),
    Uint8Array.of(NOTE_TREE_DEPTH),
    toLittleEndian(path.emptyNodesMask(), 8),
    ...path.nodes().map(bytesOf),
  );
}
