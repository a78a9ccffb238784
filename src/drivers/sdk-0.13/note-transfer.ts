import type { NoteSource } from "../../driver";
import type { Database } from "../../platform/database";
import { compactFile } from "./compact-note";
import type { Context } from "./context";
import { sdk, type RawClient } from "./load";
import { provenFile, searchFile } from "./note-files";
import { bytesOf } from "./objects";
import { noteStatusOf, outputNoteStatus, readNoteRow, readTags } from "./tables/rows";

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

export async function exportNoteFile(
  { connection, db }: Context,
  id: string,
  isCompact?: boolean,
): Promise<Uint8Array | null> {
  const file = await connection.withStore((client) => fileOf(db, client, id));
  return file && isCompact ? compactFile(file) : file;
}

export async function importNoteFrom({ db, engine }: Context, source: NoteSource): Promise<void> {
  if ("tag" in source) return engine.run("importLocated", source);
  const { afterBlock = 0 } = source;
  if ("file" in source) return engine.run("importNote", { file: source.file, afterBlock });
  const { id } = source;
  if (noteStatusOf(await readNoteRow(db, id)) === "expected")
    return engine.run("findExpectedNote", { id, afterBlock });
  const file = bytesOf(sdk().NoteFile.fromNoteId(sdk().NoteId.fromHex(id)));
  return engine.run("importNote", { file, afterBlock });
}
