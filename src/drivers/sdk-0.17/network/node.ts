import { numberIn, u32Field, type Message } from "../../../platform/grpc";
import { fromHex, fromLittleEndian } from "../../../values/bytes";
import type { NodeCalls } from "../../common/line";
import { sdk } from "../../common/load";
import { callNode, chainTip, rpcOf } from "../../common/network/node";
import { toAccountId } from "../../common/objects";
import { LINES } from "../../package";
import { idInHeader } from "../headers";
import { accountField, accountIn, blockIn, listIn, within, wordIn } from "../messages";
import { remoteTransport } from "./transport";

/** The fields of `BlockHeader`. */
const [TIMESTAMP, ACCOUNT_ROOT] = [2, 6];

export function chainIn(header: Message): string | null {
  return header(ACCOUNT_ROOT).length > 0
    ? `${wordIn(header, ACCOUNT_ROOT)}/${numberIn(header, TIMESTAMP)}`
    : null;
}

export const node: NodeCalls = {
  service: LINES["0.17"].service,
  chainIn,
  paging: {
    method: "SyncNotes",
    read: (reply) => ({ block: numberIn(within(reply, 1), 2), tip: numberIn(within(reply, 1), 1) }),
  },
  /** The SDK's call would download a public account's code too. */
  async commitmentOf(rpcUrl, id) {
    const reply = await callNode(rpcUrl, "GetAccount", accountField(1, id));
    if (reply(2).length === 0) throw new Error("The node's reply has no witness.");
    const [witness, block] = [within(reply, 2), blockIn(reply, 1)];
    const commitment = wordIn(witness, 2);
    return {
      commitment: accountIn(witness, 1) !== id || BigInt(commitment) === 0n ? null : commitment,
      block,
    };
  },
  async includedSince(rpcUrl, id, after) {
    const tip = await chainTip(rpcUrl);
    const found = after < tip ? await rpcOf(rpcUrl).syncTransactions(after + 1, tip, [toAccountId(id)]) : [];
    return { blocks: new Map(found.map((each) => [each.id().toHex(), each.blockNum()])), tip };
  },
  async headersIn(rpcUrl, block) {
    const body = within(await callNode(rpcUrl, "GetBlockByNumber", u32Field(1, block)), 1, 2);
    if (body(4).length === 0) throw new Error(`The node gave no transaction for block ${block}.`);
    return listIn(body, 4).map((header) => ({
      accountId: accountIn(header, 2),
      nullifiers: listIn(header, 5).map((note) => wordIn(note, 1)),
      noteIds: listIn(header, 6).map(idInHeader),
    }));
  },
  async findNotes(rpcUrl, ids) {
    const found = await rpcOf(rpcUrl).getNotesById(ids.map((id) => sdk().NoteId.fromHex(id)));
    return found.map(({ noteId, inclusionProof }) => ({
      id: noteId.toString(),
      commitment: noteId.toString(),
      block: inclusionProof.location().blockNum(),
    }));
  },
  /** The node is told only their prefixes, as in the SDK's own sync. */
  async findSpent(rpcUrl, from, to, nullifiers) {
    const prefixes = new Set(nullifiers.map((hex) => Number(fromLittleEndian(fromHex(hex.slice(-4))))));
    const updates =
      from <= to && prefixes.size > 0
        ? await rpcOf(rpcUrl).syncNullifiers(Uint16Array.from(prefixes), from, to)
        : [];
    const spent = updates.map((update) => [update.nullifier().toHex(), update.blockNum()] as const);
    const asked = new Set(nullifiers);
    return new Map(spent.filter(([nullifier]) => asked.has(nullifier)));
  },
  async scanNotes(rpcUrl, afterBlock, tags) {
    const [{ NoteTag, NoteType }, tip] = [sdk(), await chainTip(rpcUrl)];
    if (tip <= afterBlock) return { block: tip, notes: [] };
    const page = await rpcOf(rpcUrl).syncNotes(
      afterBlock + 1,
      tip,
      tags.map((tag) => new NoteTag(tag)),
    );
    const notes = page.notes().map((note) => ({
      id: note.noteId().toString(),
      block: note.inclusionProof().location().blockNum(),
      index: note.noteIndex(),
      isPublic: note.noteType() === NoteType.Public,
    }));
    return { block: tip, notes };
  },
  transport: remoteTransport,
};
