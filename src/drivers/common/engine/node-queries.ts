/** What is asked of the chain beside the SDK's sync. */
import type { Chain, NotePage } from "../../../driver";
import type { HexId } from "../../../values/account-id";
import { toHex } from "../../../values/bytes";
import { chunks } from "../../../values/lists";
import type { Connection } from "../connection";
import { line, type NodeCalls } from "../line";
import { sdk } from "../load";
import { chainTip, rpcOf } from "../network/node";
import { take, toAccountId } from "../objects";
import { syncHeight } from "../tables/rows";

const IDS_PER_CALL = 100;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- this object is part of `Operations`
export function createQueries(connection: Connection) {
  const [{ NoteFilter, NoteFilterTypes, NoteType }, { node }] = [sdk(), line()];
  const rpcUrl = connection.target.rpcUrl ?? "";
  type Range = { afterBlock: number; tags: number[] };

  return {
    chainTip: () => chainTip(rpcUrl),
    chainState: (id: HexId) => node.commitmentOf(rpcUrl, id),
    includedSince: ({ id, after }: { id: HexId; after: number }) => node.includedSince(rpcUrl, id, after),
    headersIn: (block: number) => node.headersIn(rpcUrl, block),
    scanNotes: ({ afterBlock, tags }: Range) => node.scanNotes(rpcUrl, afterBlock, tags),
    fetchAccount: async (id: HexId) =>
      take(await rpcOf(rpcUrl).getAccountDetails(toAccountId(id)), (fetched) =>
        fetched.account()?.serialize(),
      ),

    async findNotes(ids: string[]): ReturnType<NodeCalls["findNotes"]> {
      const found = [];
      for (const some of chunks(ids, IDS_PER_CALL)) found.push(...(await node.findNotes(rpcUrl, some)));
      return found;
    },

    async findSpent({
      nullifiers,
      from,
    }: {
      nullifiers: string[];
      from: number;
    }): ReturnType<Chain["findSpent"]> {
      const tip = await chainTip(rpcUrl);
      return { spent: await node.findSpent(rpcUrl, from, tip, nullifiers), tip };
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
        return {
          id: note.id().toString(),
          block: place.blockNum(),
          index: line().notes.indexOf(place),
          isPublic,
        };
      });
      return { block, notes };
    },
  };
}
