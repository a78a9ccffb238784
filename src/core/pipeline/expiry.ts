/**
 * An expiry makes a discard final. It counts from the block that a transaction was executed at, so it must leave room
 * for signing and proving before the blocks that the mempool may take.
 */
import type { AccountState, Proof } from "../../driver";
import { protocol } from "../../drivers";
import { ignore } from "../../values/async";
import { elapsedSince, moment } from "../../values/time";
import type { Backend } from "../runtime/backend";
import type { KeyHolder } from "../signers/signer";

const ROOM_BLOCKS = { proof: 20, slowProof: 100, signer: 100 };

/** A transaction that took no longer than this has its room left. */
const QUICK_MS = 5000;

function orNever(blocks: number): number | null {
  return blocks > protocol.limits.expiry.most ? null : blocks;
}

/** A wallet syncs just before it executes, and has its user's approval by then. Its proof may be a slow one. */
export function walletExpiry({ miden }: Backend): number | null {
  return orNever(ROOM_BLOCKS.slowProof + miden.settings.discardAfterBlocks);
}

/** Undefined if the node does not answer. Submission will then say so. */
function chainTip({ chain }: Backend): Promise<number | void> {
  return chain.tip().catch(ignore);
}

export class Expiry {
  private readonly startedAt = moment();

  /** `blocks` is null where there is no mempool to wait in. */
  private constructor(
    private readonly backend: Backend,
    readonly blocks: number | null,
  ) {}

  static async plan(
    backend: Backend,
    { isSlowToProve }: Pick<AccountState, "isSlowToProve">,
    holder: KeyHolder,
    isVerbatim?: boolean,
  ): Promise<Expiry> {
    const { chain, ledger, miden } = backend;
    if (isVerbatim || !chain.facts.hasMempool) return new Expiry(backend, null);
    const lag = miden.syncLoop.isFresh
      ? 0
      : Math.max(0, ((await chainTip(backend)) ?? 0) - (await ledger.height()));
    const room =
      ROOM_BLOCKS[isSlowToProve ? "slowProof" : "proof"] + (holder === "signer" ? ROOM_BLOCKS.signer : 0);
    return new Expiry(backend, orNever(lag + room + miden.settings.discardAfterBlocks));
  }

  /** A longer expiry to start again with, if signing and proving have used this one up. */
  async ifUsedUp(executedAt: number, { expiresAt }: Proof): Promise<Expiry | null> {
    if (this.blocks === null || elapsedSince(this.startedAt) < QUICK_MS) return null;
    const tip = await chainTip(this.backend);
    if (expiresAt === null || !tip || expiresAt - tip >= protocol.limits.expiry.leastLeft) return null;
    return new Expiry(this.backend, orNever(this.blocks + 3 * (tip - executedAt)));
  }
}
