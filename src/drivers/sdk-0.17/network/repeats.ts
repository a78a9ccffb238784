import { bytesField } from "../../../platform/grpc";
import type { PageFilter } from "../../common/internals/repeated-notes";
import { listIn, within, wordIn } from "../messages";

/** The fields of `SyncNotesResponse`, of each of its blocks, and of each of their notes. */
const [PAGING, BLOCKS] = [1, 2];
const [HEADER, PATH, NOTES] = [1, 2, 3];
const PROOF = 2;

export const withoutRepeats: PageFilter = async (page, isRepeat) => {
  const fields = [bytesField(PAGING, ...page(PAGING))];
  for (const block of listIn(page, BLOCKS)) {
    const notes = [];
    for (const note of block(NOTES))
      if (!(await isRepeat(wordIn(within(note, PROOF, 1), 1), note))) notes.push(bytesField(NOTES, note));
    const others = [HEADER, PATH].map((field) => bytesField(field, ...block(field)));
    if (notes.length > 0) fields.push(bytesField(BLOCKS, ...others, ...notes));
  }
  return fields;
};
