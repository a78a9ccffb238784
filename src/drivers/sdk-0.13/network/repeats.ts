import { bytesField, decodeMessage, numberIn, u32Field } from "../../../platform/grpc";
import type { PageFilter } from "../../common/internals/repeated-notes";
import { digestIn } from "./digest";

/** The fields of `SyncStateResponse`. */
const [TIP, HEADER, NOTES] = [1, 2, 7];
const OTHER_FIELDS = [HEADER, 3, 5, 6];

export const withoutRepeats: PageFilter = async (page, isRepeat) => {
  const fields = [
    u32Field(TIP, numberIn(page, TIP)),
    ...OTHER_FIELDS.flatMap((field) => page(field).map((value) => bytesField(field, value))),
  ];
  for (const note of page(NOTES)) {
    const id = digestIn(decodeMessage(decodeMessage(note)(1)[0]), 1);
    if (!(await isRepeat(id, ...page(HEADER), note))) fields.push(bytesField(NOTES, note));
  }
  return fields;
};
