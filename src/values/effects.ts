import { amountOf, totalOf, type Asset } from "./assets";
import type { NoteVisibility } from "./options";

/** What a transaction does that its account's owner must have agreed to. */
export interface Effects {
  /**
   * What it puts into the notes that it creates, which is the only way out of an account but the fee. This is not net
   * of what comes in, so that a payment in the same transaction cannot hide a theft.
   */
  out: Asset[];
  nonFungiblesOut: number;
  notesCreated: number;
  /** Leaves out what the account's own authentication writes with every transaction. */
  changesStorage: boolean;
}

/** The most that a transaction may do. `out` is null where any amount may leave. */
export type Allowance = Omit<Effects, "out"> & { out: Asset[] | null };

export const NOTHING: Effects = { out: [], nonFungiblesOut: 0, notesCreated: 0, changesStorage: false };

export const ANYTHING: Allowance = {
  out: null,
  nonFungiblesOut: Infinity,
  notesCreated: Infinity,
  changesStorage: true,
};

/** Making one note for each list of assets. */
export function paying(...notes: Asset[][]): Effects {
  return { ...NOTHING, out: totalOf(notes.flat()), notesCreated: notes.length };
}

export function sumOf(all: Effects[]): Effects {
  return {
    out: totalOf(all.flatMap(({ out }) => out)),
    nonFungiblesOut: all.reduce((sum, each) => sum + each.nonFungiblesOut, 0),
    notesCreated: all.reduce((sum, each) => sum + each.notesCreated, 0),
    changesStorage: all.some((each) => each.changesStorage),
  };
}

export function isCostly({ out, nonFungiblesOut }: Effects): boolean {
  return out.length + nonFungiblesOut > 0;
}

/** The first way in which the effects go beyond the allowance, as the end of "it would …". Null if they stay within it. */
export function findBreach(effects: Effects, allowed: Allowance): string | null {
  for (const { assetId, amount } of effects.out) {
    const most = allowed.out ? amountOf(allowed.out, assetId) : amount;
    if (amount > most)
      return `take ${amount} of ${assetId} out of the account, where at most ${most} may leave`;
  }
  if (effects.nonFungiblesOut > allowed.nonFungiblesOut)
    return `take ${effects.nonFungiblesOut} non-fungible asset(s) out of the account, where at most ${allowed.nonFungiblesOut} may leave`;
  if (effects.notesCreated > allowed.notesCreated)
    return `create ${effects.notesCreated} note(s), where at most ${allowed.notesCreated} may be created`;
  return effects.changesStorage && !allowed.changesStorage
    ? "change the account's storage, which must stay as it is"
    : null;
}

/** What a transaction would do. */
export interface Simulation {
  /** What the account would gain, net. */
  assetsIn: Asset[];
  /** What it would lose, net. */
  assetsOut: Asset[];
  /** The notes that it would consume. */
  inputNoteIds: string[];
  /** The notes that it would make. */
  outputNotes: { id: string; noteType: NoteVisibility; assets: Asset[] }[];
  /** Whether its storage would change. */
  changesStorage: boolean;
  /**
   * What it would pay the chain on top, in base units of `feeAssetId`. With an external signer it is an
   * estimate on the high side.
   */
  fee?: bigint;
  /** The token of the fee. */
  feeAssetId?: string;
}

/** A transaction as it stands when it asks to be signed. */
export interface Proposal {
  simulation: Simulation;
  effects: Effects;
  /** False if a script, and not the account's authentication, asked. Then more may follow. */
  isFinal: boolean;
  /** The serialized `TransactionSummary`, unless the run needed no signature. */
  summary?: Uint8Array;
}
