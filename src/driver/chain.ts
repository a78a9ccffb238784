import type { Transport } from "../platform/transport";
import type { HexId } from "../values/account-id";
import type { TokenFacts } from "./accounts";
import type { Executed, Proof } from "./executor";
import type { Network } from "./network";

/** A node with its transport, or the sandbox. */
export interface Chain {
  readonly facts: ChainFacts;
  readonly transport: Transport | null;
  /** Null on 0.13. */
  readonly network: Network | null;
  /** Whether this is the chain that the store began on. */
  matchesStore(): Promise<boolean>;
  tip(): Promise<number>;
  /** An account's commitment as of `block`, or null if it is not on chain. `known` are the store's, newest first. */
  commitmentOf(id: HexId, known: string[]): Promise<{ commitment: string | null; block: number }>;
  /** A public account, serialized. The store does not start to track it. */
  fetchAccount(id: HexId): Promise<{ bytes: Uint8Array; token: TokenFacts | null } | null>;
  /** An account's transactions in the blocks from `after` to `tip`. Their notes may cost a download of each block. */
  transactionsOf(
    id: HexId,
    after: number,
    withNotes: boolean,
  ): Promise<{ included: Included[]; tip: number }>;
  /** For each note that the store knows to be spent, the account that took it, or null if the chain does not tell. */
  takersOf(noteIds: string[]): AsyncIterable<[string, HexId | null]>;
  /** By id, the first block with each note that is on chain. This tells the node which notes are meant. */
  findNotes(notes: { id: string; fingerprint?: string }[]): Promise<Map<string, number>>;
  /** Those of these nullifiers that were spent in the blocks from `from` to `tip`. */
  findSpent(nullifiers: string[], from: number): Promise<{ spent: string[]; tip: number }>;
  /** The block from `from` on that has spent a nullifier, if any has. */
  blockThatSpent(nullifier: string, from: number): Promise<Block | null>;
  /** The notes with these tags after `afterBlock`, at least as far as the next block that has any. */
  scanNotes(afterBlock: number, tags: number[]): Promise<NotePage>;
  /** Gives the chain's height. */
  submit(executed: Executed, proof: Proof): Promise<number>;
  /** Makes empty blocks, where that is possible. The caller holds the store lock. */
  mine?(blocks: number): Promise<void>;
  /** Where the chain lives in the store, leaves nothing else there. The caller holds the store lock. */
  emptyStore?(): Promise<void>;
}

export interface ChainFacts {
  /** The serialized header that the chain starts with. */
  genesis: Uint8Array;
  /** Without one, a transaction is in a block when `submit` ends, or never will be. */
  hasMempool: boolean;
  /** Whether others use the chain too. If not, it holds only what this store has made, and nobody sees what is asked. */
  isShared: boolean;
  fee: FeeRules;
}

export interface FeeRules {
  assetId: HexId;
  /** What the cheapest transaction pays. It is 0 on a chain without fees. */
  least: bigint;
  /** For a transaction that cannot be run to its end, since that takes a prompt. It errs on the high side. */
  estimate(isSlowToProve: boolean, notes: number): bigint;
}

/** A transaction in a block. It may list the notes of all that its account has in that block. */
export interface Included {
  id: string;
  block: number;
  nullifiers: string[];
  /** The notes that it made. */
  noteIds: string[];
}

export interface Block {
  number: number;
  transactions: Header[];
}

/** A transaction as a block shows it. */
export interface Header {
  accountId: HexId;
  nullifiers: string[];
  /** The notes that it made. */
  noteIds: string[];
}

export interface NotePage {
  /** The last block that the page covers. */
  block: number;
  /** `index` is a note's place in its block. */
  notes: { id: string; block: number; index: number; isPublic: boolean }[];
}
