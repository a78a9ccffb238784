import { sdk, type RawClient } from "./load";
import { provenFile, searchFile } from "./note-files";
import { bytesOf, take } from "./objects";
import type { Store } from "./store";
import type { Database } from "./tables/open";
import { outputNoteStatus, readTags } from "./tables/rows";

async function fileOf(db: Database, client: RawClient, id: string): Promise<Uint8Array | null> {
  const received = await client.getInputNote(id);
  if (received?.inclusionProof()) return provenFile(received);
  const sent = (await outputNoteStatus(db, id)) ? await client.getOutputNote(id) : undefined;
  if (sent?.recipient()) {
    if (sent.inclusionProof()) return (await client.exportNoteFile(id, "Full")).serialize();
    return searchFile(
      new (sdk().NoteDetails)(sent.assets(), sent.recipient()!),
      sent.metadata().tag().asU32(),
      0,
    );
  }
  if (!received) return null;
  const tag = (await readTags(db)).find((row) => row.noteId === id)?.tag;
  const details = received.details();
  return tag === undefined
    ? sdk().NoteFile.fromNoteDetails(details).serialize()
    : searchFile(details, tag, 0);
}

/** With its proof once it has committed, and before that with the tag to find it by. Null if the store lacks its details. */
export function exportNoteFile({ connection, db }: Store, id: string): Promise<Uint8Array | null> {
  return connection.withStore((client) => fileOf(db, client, id));
}

/** Throws unless the bytes are a note file. */
export function noteIdInFile(file: Uint8Array): string {
  return take(sdk().NoteFile.deserialize(file), (parsed) => parsed.noteId().toString());
}

/** A file from which a public note can be fetched. */
export function publicNoteFile(id: string): Uint8Array {
  return bytesOf(sdk().NoteFile.fromNoteId(sdk().NoteId.fromHex(id)));
}
