import type { InputNoteRecord } from "@miden-sdk/miden-sdk";
import type { NoteSource } from "../../driver";
import type { Database } from "../../platform/database";
import { compactFile } from "./compact-note";
import type { Context } from "./context";
import { line } from "./line";
import { sdk, type RawClient } from "./load";
import { bytesOf, detailsOf } from "./objects";
import { nameOfRow, noteStatusOf, readNoteRow, readTags } from "./tables/rows";

/** The note with its proof of inclusion. */
export function provenFile(record: InputNoteRecord): Uint8Array {
  return bytesOf(sdk().NoteFile.fromInputNote(record.toInputNote()));
}

async function fileOf(db: Database, client: RawClient, id: string): Promise<Uint8Array | null> {
  const { exportSent, load, loadSent, searchFile } = line().notes;
  const [row, sentRow] = [await readNoteRow(db, id), await readNoteRow(db, id, "sent")];
  const [received] = row ? await load(client, [row]) : [];
  if (received?.inclusionProof()) return provenFile(received);
  const sent = sentRow && (await loadSent(client, sentRow));
  if (sent) {
    const name = nameOfRow(sentRow);
    if ((await client.getOutputNote(name)).inclusionProof()) return bytesOf(await exportSent(client, name));
    return searchFile(detailsOf(sent), sent.metadata().tag().asU32(), sent);
  }
  if (!received) return null;
  const tag = (await readTags(db)).find(({ noteId }) => noteId === nameOfRow(row!))?.tag;
  const details = received.details();
  return tag === undefined ? bytesOf(sdk().NoteFile.fromNoteDetails(details)) : searchFile(details, tag);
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

export async function nameOfNote(db: Database, name: string): Promise<string> {
  const row = await readNoteRow(db, name);
  return row ? nameOfRow(row) : name;
}
