import type { Note } from "@miden-sdk/miden-sdk";
import type { BuiltRequest } from "../../driver";
import type { NoteFlow } from "../../values/assets";
import { privateNoteOf } from "./executed";
import { line } from "./line";
import { sdk } from "./load";
import { detailsOf, fromAssets, take } from "./objects";
import { kindOf } from "./standard-notes";

export function flowOf(note: Note): NoteFlow {
  const { payment, price } = take(note.recipient(), (recipient) => kindOf(recipient, null));
  return {
    id: note.id().toString(),
    assets: fromAssets(note.assets().fungibleAssets()),
    party: payment?.target ?? null,
    isSwap: !!price,
  };
}

export function notesOfRequest(request: Uint8Array): ReturnType<BuiltRequest["notes"]> {
  const { keyOf, searchFile } = line().notes;
  return take(sdk().TransactionRequest.deserialize(request), (parsed) => {
    const notes = parsed.expectedOutputOwnNotes();
    return {
      outputs: notes.map((note) => ({
        ...flowOf(note),
        file: searchFile(detailsOf(note), note.metadata().tag().asU32(), note),
      })),
      tags: notes.map((note) => note.metadata().tag().asU32()),
      promised: parsed.expectedFutureNotes().map(({ noteDetails, tag }) => ({
        id: keyOf(noteDetails),
        file: searchFile(noteDetails, tag.asU32()),
      })),
      privateNotes: notes.flatMap(privateNoteOf),
    };
  });
}
