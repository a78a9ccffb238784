import type { CommittedNote, RpcClient } from "@miden-sdk/miden-sdk";
import type { HexId } from "../../values/account-id";
import { toHex } from "../../values/bytes";
import { chunks } from "../../values/lists";
import type { Connection } from "../connection";
import { sdk } from "../load";
import { chainState, includedSince, type ChainState } from "../network/account-facts";
import { headersIn, type Header } from "../network/block";
import { findSpent, nullifierSet } from "../network/nullifiers";
import { quietHeight, readWatchlist, type Watchlist } from "../network/quiet";
import { take, toAccountId } from "../objects";
import { syncHeight } from "../tables/rows";

export interface NotePage {
  /** The last block that the page covers. */
  block: number;
  tip: number;
  /** `index` is a note's place in its block. */
  notes: { id: string; index: number; isPublic: boolean }[];
}

export interface NodeQueries {
  chainTip(): Promise<number>;
  chainState(id: HexId): Promise<ChainState>;
  includedSince(range: { id: HexId; after: number }): ReturnType<typeof includedSince>;
  /** The transactions of a block that is known to have some. */
  headersIn(block: number): Promise<Header[]>;
  /** An account's state on chain, without tracking it. */
  fetchAccount(id: HexId): Promise<{ commitment: string; account: Uint8Array | undefined }>;
  /** Null if a sync would find anything. With `after` null, what to watch is read again, and watched from the store's height. */
  checkQuiet(after: number | null): Promise<{ tip: number; storeHeight: number } | null>;
  /** The next block after `afterBlock` that has notes with these tags. */
  scanNotes(range: { afterBlock: number; tags: number[] }): Promise<NotePage>;
  /** What a block shows of one note with this tag. It gives an SDK object, so it is for the same thread alone. */
  lookUpNote(note: { id: string; tag: number; block: number }): Promise<CommittedNote | undefined>;
  /** The chain's notes with these ids. An id leaves the metadata out, so several notes can have it. This tells the node which are meant. */
  findNotes(ids: string[]): Promise<{ id: string; commitment: string; block: number }[]>;
  /** Those of these nullifiers that were spent from a block on, and the last block that this covers. */
  findSpent(range: { nullifiers: string[]; from: number }): Promise<{ spent: string[]; tip: number }>;
  /** Those of these note ids or account commitments that the embedded chain has. It cannot be asked, but its bytes hold them all. */
  findInSandbox(ids: string[]): Promise<string[]>;
}

const IDS_PER_CALL = 100;

export function createQueries(connection: Connection): NodeQueries {
  const { Endpoint, NoteFilter, NoteFilterTypes, NoteTag, NoteType } = sdk();
  const { rpcUrl } = connection.target;
  let client: RpcClient | undefined;
  let watched: Watchlist | undefined;
  const rpc = (): RpcClient => (client ??= new (sdk().RpcClient)(new Endpoint(rpcUrl ?? "")));

  const chainTip = async (): Promise<number> =>
    take(await rpc().getBlockHeaderByNumber(), (header) => header.blockNum());

  /** `RpcClient` cannot reach the embedded chain, but its one store made every note on it. */
  async function scanSandbox(afterBlock: number, tags: number[]): Promise<NotePage> {
    const tip = await syncHeight(await connection.database());
    const made = await connection.withStore((raw) => raw.getOutputNotes(new NoteFilter(NoteFilterTypes.All)));
    const notes = made
      .filter((note) => (note.inclusionProof()?.location().blockNum() ?? 0) > afterBlock)
      .filter((note) => tags.includes(note.metadata().tag().asU32()))
      .map((note) => ({
        id: note.id().toString(),
        index: note.inclusionProof()!.location().nodeIndexInBlock(),
        isPublic: note.metadata().noteType() === NoteType.Public,
      }));
    return { block: tip, tip, notes };
  }

  return {
    chainTip,
    chainState: (id) => chainState(rpcUrl ?? "", id),
    includedSince: ({ id, after }) => includedSince(rpcUrl ?? "", id, after),
    headersIn: (block) => headersIn(rpcUrl ?? "", block),

    async checkQuiet(after) {
      const isFresh = after === null || !watched;
      if (after === null || !watched) watched = await readWatchlist(await connection.database());
      const tip = await quietHeight(rpcUrl ?? "", isFresh ? watched.height : after, watched);
      return tip === null ? null : { tip, storeHeight: watched.height };
    },

    async fetchAccount(id) {
      return take(await rpc().getAccountDetails(toAccountId(id)), (fetched) => ({
        commitment: fetched.commitment().toHex(),
        account: fetched.account()?.serialize(),
      }));
    },

    async lookUpNote({ id, tag, block }) {
      const page = await rpc().syncNotes(block - 1, undefined, [new NoteTag(tag)]);
      return page.notes().find((note) => note.noteId().toString() === id);
    },

    async findNotes(ids) {
      const notes = [];
      for (const some of chunks(ids, IDS_PER_CALL)) {
        for (const found of await rpc().getNotesById(some.map((id) => sdk().NoteId.fromHex(id))))
          notes.push({
            id: found.noteId.toString(),
            commitment: found.header.commitment().toHex(),
            block: found.inclusionProof.location().blockNum(),
          });
      }
      return notes;
    },

    async findSpent({ nullifiers, from }) {
      const tip = await chainTip();
      return { spent: [...(await findSpent(rpcUrl ?? "", from, tip, nullifierSet(nullifiers))).keys()], tip };
    },

    async findInSandbox(ids) {
      const chain = toHex((await connection.sandbox?.saved()) ?? new Uint8Array());
      return ids.filter((id) => chain.includes(id.slice(2)));
    },

    async scanNotes({ afterBlock, tags }) {
      if (connection.sandbox) return scanSandbox(afterBlock, tags);
      const page = await rpc().syncNotes(
        afterBlock,
        undefined,
        tags.map((tag) => new NoteTag(tag)),
      );
      return {
        block: page.blockHeader().blockNum(),
        tip: page.chainTip(),
        notes: page.notes().map((note) => ({
          id: note.noteId().toString(),
          index: note.noteIndex(),
          isPublic: note.metadata().noteType() === NoteType.Public,
        })),
      };
    },
  };
}
