/** The two chains: a node, and the one that the SDK embeds. */
import type { Chain, Header, Included, Network, NotePage } from "../../driver";
import { sandboxTransport } from "../../platform/mailbox";
import { idsOf, spenderAmong } from "../../values/lists";
import { tokenOf } from "./accounts";
import type { Context } from "./context";
import { loadHistory } from "./history";
import { line } from "./line";
import { sdk } from "./load";
import { nodesChain, storesChain } from "./network/genesis";
import { take } from "./objects";
import { keepOnlyChain } from "./sandbox-chain";
import { readNoteRow, spentIn, syncHeight } from "./tables/rows";

type Tagged = NotePage["notes"][number] & { tag: number };
type BlockReader = (block: number) => Promise<Header[]>;

/** Reads each block once. */
function remembering(read: BlockReader): BlockReader {
  const known = new Map<number, Promise<Header[]>>();
  return (block) => known.get(block) ?? known.set(block, read(block)).get(block)!;
}

/** Its calls are made in the worker, where they are paced. */
function networkOf({ connection, engine }: Context): Network | null {
  const calls = line().network?.(connection);
  if (!calls) return null;
  const inWorker = (Object.keys(calls) as (keyof Network)[]).map((name) => [
    name,
    (...args: unknown[]) => engine.run("network", { name, args }),
  ]);
  return Object.fromEntries(inWorker) as Network;
}

function common(store: Context, read: BlockReader): Pick<Chain, "network" | "submit" | "takersOf"> {
  const { db, engine } = store;
  return {
    network: networkOf(store),
    submit: ({ result }, { bytes }) => engine.run("submit", { result, proof: bytes }),
    async *takersOf(noteIds) {
      const headersIn = remembering(read);
      for (const id of noteIds) {
        const row = (await readNoteRow(db, id))!;
        const block = spentIn(row);
        const headers = block === undefined ? [] : await headersIn(block);
        yield [id, spenderAmong(headers, row.nullifier!)?.accountId ?? null];
      }
    },
  };
}

/** `firstAnswer` is to a question that was asked while the SDK loaded. */
export function nodeChain(store: Context, genesis: Uint8Array, firstAnswer?: Promise<string | void>): Chain {
  const { connection, db, engine, options } = store;
  const [{ transportUrl }, rpcUrl] = [options, connection.target.rpcUrl!];
  const readBlock: BlockReader = (block) => engine.run("headersIn", block);
  return {
    ...common(store, readBlock),
    facts: { genesis, hasMempool: true, isShared: true, fee: store.fee },
    transport: transportUrl ? line().node.transport(transportUrl, db, rpcUrl) : null,
    async matchesStore() {
      const known = await firstAnswer;
      firstAnswer = undefined;
      return (known ?? (await nodesChain(rpcUrl))) === (await storesChain(db));
    },
    tip: () => engine.run("chainTip", undefined),
    commitmentOf: (id) => engine.run("chainState", id),
    async fetchAccount(id) {
      const bytes = await engine.run("fetchAccount", id);
      return bytes ? { bytes, token: take(sdk().Account.deserialize(bytes), tokenOf) } : null;
    },
    async transactionsOf(id, after, withNotes) {
      const { blocks, tip } = await engine.run("includedSince", { id, after });
      const [headersIn, included] = [remembering(readBlock), [] as Included[]];
      for (const [transactionId, block] of blocks) {
        const own = withNotes ? (await headersIn(block)).filter(({ accountId }) => accountId === id) : [];
        const [nullifiers, noteIds] = [
          own.flatMap((each) => each.nullifiers),
          own.flatMap((each) => each.noteIds),
        ];
        included.push({ id: transactionId, block, nullifiers, noteIds });
      }
      return { included, tip };
    },
    async findNotes(notes) {
      const found = await engine.run("findNotes", idsOf(notes));
      const blocks = new Map<string, number>();
      for (const { id, fingerprint } of notes) {
        // A look-alike shares the note's nullifier, and may have been spent before the note came.
        const alike = found.filter((note) => note.id === id);
        if (alike.some(({ commitment }) => fingerprint?.startsWith(commitment) ?? true))
          blocks.set(id, Math.min(...alike.map(({ block }) => block)));
      }
      return blocks;
    },
    findSpent: (nullifiers, from) => engine.run("findSpent", { nullifiers, from }),
    async blockThatSpent(nullifier, from) {
      const number = await engine.run("spentIn", { nullifier, from });
      return number === undefined ? null : { number, transactions: await readBlock(number) };
    },
    scanNotes: (afterBlock, tags) => engine.run("scanNotes", { afterBlock, tags }),
  };
}

/** It cannot say which block holds a note, and gives 0. Its one store has made every transaction on it. */
export function sandboxChain(store: Context, genesis: Uint8Array): Chain {
  const { db, engine } = store;
  const among = (digests: string[]): Promise<string[]> => engine.run("findInSandbox", digests);
  const includedIn = async (from: number, to: number): Promise<(Included & Header & { notes: Tagged[] })[]> =>
    (await loadHistory(store)).flatMap(({ id, accountId, committedIn: block, record }) =>
      take(record, () => {
        if (block < from || block > to) return [];
        const nullifiers = record.inputNoteNullifiers().map((word) => word.toHex());
        const notes = take(record.outputNotes(), (outputs) => outputs.notes()).map((note, index) =>
          take(note.metadata(), (metadata) => ({
            id: note.id().toString(),
            block,
            index,
            tag: metadata.tag().asU32(),
            isPublic: metadata.noteType() === sdk().NoteType.Public,
          })),
        );
        return { id, accountId, block, nullifiers, notes, noteIds: notes.map((note) => note.id) };
      }),
    );
  return {
    ...common(store, (block) => includedIn(block, block)),
    facts: { genesis, hasMempool: false, isShared: false, fee: store.fee },
    transport: sandboxTransport(db),
    matchesStore: async () => true,
    tip: () => syncHeight(db),
    commitmentOf: async (_id, known) => ({
      commitment: (await among(known))[0] ?? null,
      block: await syncHeight(db),
    }),
    fetchAccount: async () => null,
    async transactionsOf(id, after) {
      const tip = await syncHeight(db);
      return {
        included: (await includedIn(after + 1, tip)).filter(({ accountId }) => accountId === id),
        tip,
      };
    },
    async findNotes(notes) {
      const marks = notes.map(({ id, fingerprint }) => fingerprint?.split("/")[1] ?? id);
      const found = new Set(await among(marks));
      return new Map(notes.flatMap(({ id }, at) => (found.has(marks[at]!) ? [[id, 0]] : [])));
    },
    findSpent: async (nullifiers) => ({ spent: await among(nullifiers), tip: 0 }),
    async blockThatSpent(nullifier, from) {
      const spender = spenderAmong(await includedIn(from, await syncHeight(db)), nullifier);
      return spender ? { number: spender.block, transactions: [spender] } : null;
    },
    async scanNotes(afterBlock, tags) {
      const tip = await syncHeight(db);
      const notes = (await includedIn(afterBlock + 1, tip)).flatMap((included) => included.notes);
      return { block: tip, notes: notes.filter(({ tag }) => tags.includes(tag)) };
    },
    mine: (blocks) => engine.run("mine", blocks),
    emptyStore: () => keepOnlyChain(db),
  };
}
