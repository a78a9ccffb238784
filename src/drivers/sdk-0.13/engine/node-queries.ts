/** What is asked of the chain beside the SDK's sync. */
import type { CommittedNote, RpcClient } from "@miden-sdk/miden-sdk";
import type { Chain, NotePage } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { toHex } from "../../../values/bytes";
import { chunks } from "../../../values/lists";
import type { Connection } from "../connection";
import { sdk } from "../load";
import { chainState, includedSince } from "../network/account-facts";
import { headersIn } from "../network/block";
import { findSpent } from "../network/nullifiers";
import { take, toAccountId } from "../objects";
import { syncHeight } from "../tables/rows";
import type { LocatedNote } from "./import-notes";

const IDS_PER_CALL = 100;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object is part of `Operations`
export function createQueries(connection: Connection) {
  const { Endpoint, NoteFilter, NoteFilterTypes, NoteId, NoteTag, NoteType } = sdk();
  const rpcUrl = connection.target.rpcUrl ?? "";
  let client: RpcClient | undefined;
  const rpc = (): RpcClient => (client ??= new (sdk().RpcClient)(new Endpoint(rpcUrl)));
  const chainTip = async (): Promise<number> =>
    take(await rpc().getBlockHeaderByNumber(), (header) => header.blockNum());
  type Range = { afterBlock: number; tags: number[] };

  return {
    chainTip,
    chainState: (id: HexId) => chainState(rpcUrl, id),
    includedSince: ({ id, after }: { id: HexId; after: number }) => includedSince(rpcUrl, id, after),
    headersIn: (block: number) => headersIn(rpcUrl, block),
    fetchAccount: async (id: HexId) =>
      take(await rpc().getAccountDetails(toAccountId(id)), (fetched) => fetched.account()?.serialize()),

    /** It gives an SDK object, so it is for the same thread alone. */
    async lookUpNote({ id, tag, block }: LocatedNote): Promise<CommittedNote | undefined> {
      const page = await rpc().syncNotes(block - 1, undefined, [new NoteTag(tag)]);
      return page.notes().find((note) => note.noteId().toString() === id);
    },

    /** An id leaves the metadata out, so several notes can have it. */
    async findNotes(ids: string[]): Promise<{ id: string; commitment: string; block: number }[]> {
      const found = [];
      for (const some of chunks(ids, IDS_PER_CALL))
        found.push(...(await rpc().getNotesById(some.map((id) => NoteId.fromHex(id)))));
      return found.map(({ noteId, header, inclusionProof }) => ({
        id: noteId.toString(),
        commitment: header.commitment().toHex(),
        block: inclusionProof.location().blockNum(),
      }));
    },

    async findSpent({
      nullifiers,
      from,
    }: {
      nullifiers: string[];
      from: number;
    }): ReturnType<Chain["findSpent"]> {
      const tip = await chainTip();
      return { spent: [...(await findSpent(rpcUrl, from, tip, nullifiers)).keys()], tip };
    },

    async scanNotes({ afterBlock, tags }: Range): Promise<NotePage> {
      const wanted = tags.map((tag) => new NoteTag(tag));
      const page = await rpc().syncNotes(afterBlock, undefined, wanted);
      const notes = page.notes().map((note) => ({
        id: note.noteId().toString(),
        index: note.noteIndex(),
        isPublic: note.metadata().noteType() === NoteType.Public,
      }));
      return { block: page.blockHeader().blockNum(), notes };
    },

    /** Those of these digests that the embedded chain has. It cannot be asked, but its bytes hold them all. */
    async findInSandbox(digests: string[]): Promise<string[]> {
      const chain = toHex((await connection.sandbox?.saved()) ?? new Uint8Array());
      return digests.filter((digest) => chain.includes(digest.slice(2)));
    },

    /** Its one store made every note on it. */
    async scanSandbox({ afterBlock, tags }: Range): Promise<NotePage> {
      const block = await syncHeight(await connection.database());
      const made = await connection.withStore((raw) =>
        raw.getOutputNotes(new NoteFilter(NoteFilterTypes.All)),
      );
      const notes = made.flatMap((note) => {
        const [metadata, place] = [note.metadata(), note.inclusionProof()?.location()];
        if (!place || place.blockNum() <= afterBlock || !tags.includes(metadata.tag().asU32())) return [];
        const isPublic = metadata.noteType() === NoteType.Public;
        return { id: note.id().toString(), index: place.nodeIndexInBlock(), isPublic };
      });
      return { block, notes };
    },
  };
}
