import { decodeMessage, numberIn } from "../../../platform/grpc";
import type { NodeCalls } from "../../common/line";
import { sdk } from "../../common/load";
import { rpcOf } from "../../common/network/node";
import { LINES } from "../../package";
import { chainState, includedSince } from "./account-facts";
import { headersIn } from "./block";
import { digestIn } from "./digest";
import { askingForVault } from "./foreign-vault";
import { findSpent } from "./nullifiers";
import { remoteTransport } from "./transport";

/** The fields of `BlockHeader`. */
const [ACCOUNT_ROOT, TIMESTAMP] = [5, 12];

export const node: NodeCalls = {
  service: LINES["0.13"].service,
  chainIn: (header) =>
    header(ACCOUNT_ROOT).length > 0
      ? `${digestIn(header, ACCOUNT_ROOT)}/${numberIn(header, TIMESTAMP)}`
      : null,
  mend: (method, request) => (method === "GetAccount" ? askingForVault(request) : null),
  paging: {
    method: "SyncState",
    read: (page) => ({ block: numberIn(decodeMessage(page(2)[0]), 3), tip: numberIn(page, 1) }),
  },
  commitmentOf: chainState,
  includedSince,
  headersIn,
  /** An id leaves the metadata out, so several notes can have it. */
  async findNotes(rpcUrl, ids) {
    const found = await rpcOf(rpcUrl).getNotesById(ids.map((id) => sdk().NoteId.fromHex(id)));
    return found.map(({ noteId, header, inclusionProof }) => ({
      id: noteId.toString(),
      commitment: header.commitment().toHex(),
      block: inclusionProof.location().blockNum(),
    }));
  },
  findSpent,
  async scanNotes(rpcUrl, afterBlock, tags) {
    const { NoteTag, NoteType } = sdk();
    const page = await rpcOf(rpcUrl).syncNotes(
      afterBlock,
      undefined,
      tags.map((tag) => new NoteTag(tag)),
    );
    const block = page.blockHeader().blockNum();
    const notes = page.notes().map((note) => ({
      id: note.noteId().toString(),
      block,
      index: note.noteIndex(),
      isPublic: note.metadata().noteType() === NoteType.Public,
    }));
    return { block, notes };
  },
  transport: remoteTransport,
};
