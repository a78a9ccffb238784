import type { HexId } from "../values/account-id";
import type { CodecName, Decoded, TypedValue } from "../values/codecs";
import type { MidenError, MidenErrorCode } from "../values/errors";
import type { WordValue } from "../values/words";

/** What must be known before the SDK has loaded. */
export interface Protocol {
  /** For messages, such as "0.17". */
  readonly name: string;
  readonly limits: Limits;
  readonly takesCustomProver: boolean;
  /** Of P2ID. */
  readonly paymentScriptRoot: `0x${string}`;
  /** A node's store is `prefix` and a name. `keyTable` holds the secret keys. */
  readonly storeNames: { prefix: string; sandbox: string; keyTable: string };
  /** Null if no account can have this id. */
  describeId(id: HexId): IdFacts | null;
  /** The word that has these elements on top of Assembly's stack, the first uppermost. */
  wordFromTop(felts: bigint[]): WordValue;
  encode(layout: Layout, values: TypedValue[]): bigint[];
  /** Throws if the elements are no such values. */
  decode(layout: Layout, codecs: readonly CodecName[], felts: readonly bigint[]): Decoded[CodecName][];
  /** Names an SDK's failure, or else gives it the code `fallback`. */
  explain(error: unknown, fallback?: MidenErrorCode): MidenError;
  /** Whether an error's text has this meaning. That is a hint, and never proof. */
  says(error: unknown, meaning: Meaning): boolean;
}

export interface IdFacts {
  isPrivate: boolean;
  /** These two are missing where an id does not show them. `AccountState` always has the type. */
  type?: AccountType;
  isNetwork?: boolean;
  /** Whether its faucet has a say in each transfer. Such a transfer needs the node, and expires soon. */
  hasPolicy?: boolean;
  address(prefix: string): string;
  /** The tag that payments to it carry, which many accounts share. An `address` may ask for a shorter one. */
  tag(address?: unknown): number;
}

export type AccountType = "regular" | "fungibleFaucet" | "nonFungibleFaucet";

/** The order of elements: on Assembly's stack from the top, as a value declares them (Rust's stack), in a note's inputs, or as the one value of a word. */
export type Layout = "stack" | "declared" | "memory" | "slot";

export type Meaning =
  /** The node has read a transaction, and said no. */
  | "refused"
  /** What it said no to is the proof. */
  | "badProof"
  | "notOnChain"
  | "badNote"
  | "notSigned"
  | "outOfMemory"
  | "lowBalance"
  /** Another account could not be read at the store's block. The node may be down, or no longer have that block's state. */
  | "foreignUnread"
  /** It never got as far as a proof. */
  | "notExecuted";

type ByScheme<T> = { ecdsa: T; falcon: T };

export interface Limits {
  notesPerTransaction: number;
  assetsPerNote: number;
  inputsPerNote: number;
  attachmentValues: number;
  /** The elements that a procedure can take or give. */
  stackDepth: number;
  symbolLength: number;
  /** Of a token's name. It is 0 where a token has none. */
  nameBytes: number;
  decimals: number;
  /** Whether a wallet's `mutable` makes a difference. */
  hasMutableCode: boolean;
  /** The tags that a node serves for one store, and that a transport takes in one fetch. */
  tags: number;
  tagsPerFetch: number;
  transportBytes: number;
  /** How far a transaction must have come before a transport takes its notes. */
  deliverFrom: "accepted" | "committed";
  /** The most standard payments that a browser can prove in one transaction. `docs/reference/performance.md` has the method of these three. */
  provable: ByScheme<{ made: number; consumed: number }>;
  /** The most sends to merge, and the most work in a transaction that nobody clicked for. */
  merged: ByScheme<number>;
  collected: { payments: number; scripts: number; assets: number; cycles: number };
  /** In blocks: the longest expiry, what a transaction must have left when sent, the same where it cannot be given more, and how long a mempool may hold it. */
  expiry: { most: number; leastLeft: number; leastLeftIfCapped: number; mempool: number };
  /** The URLs that the SDK can dial. */
  rpcUrl: RegExp;
}
