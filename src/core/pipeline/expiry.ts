/**
 * An expiry makes a discard final. It counts from the block that a transaction was executed at, so it must leave room
 * for signing and proving before the blocks that the mempool may take.
 */
import type { AccountState, Executed, Proof } from "../../driver";
import { protocol } from "../../drivers";
import { assetIdsOf } from "../../values/assets";
import { ignore } from "../../values/async";
import { failure, MidenError } from "../../values/errors";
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

/** A transaction, and how long its proof took. */
export interface Proven {
  executed: Executed;
  proof: Proof;
  provingMs: number;
}

/** Whether the account's next transaction is likely to expire too soon to start from an old block. */
export function isOnShortTerms({ chain }: Backend, { assets }: AccountState): boolean {
  const { assetId, least } = chain.facts.fee;
  return [...assetIdsOf(assets), ...(least > 0n ? [assetId] : [])].some(
    (id) => protocol.describeId(id)?.hasPolicy,
  );
}

function tooSlow(blocks: number, provingMs: number, isProofsFault: boolean): MidenError {
  const cause = isProofsFault
    ? `its proof took ${Math.round(provingMs / 1000)} s. Set config.prover to fastProver() or a remote prover, use an ECDSA account, or put fewer notes into one transaction.`
    : "signing it and reaching the node took too long, twice. Try again, and approve it at once.";
  return failure(
    "TRANSACTION_EXPIRED",
    `The transaction was not sent. It had ${blocks} blocks to live, as with a token that has a transfer policy or with a network note, and ${cause}`,
  );
}

export class Expiry {
  private readonly startedAt = moment();

  /** `blocks` is null where there is no mempool to wait in. */
  private constructor(
    private readonly backend: Backend,
    readonly blocks: number | null,
    /** How far the store was behind the chain. */
    private readonly lag: number = 0,
    private readonly isLastTry: boolean = false,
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
    return new Expiry(backend, orNever(lag + room + miden.settings.discardAfterBlocks), lag);
  }

  /** The expiry to start again with, if signing and proving have used this one up. It throws if that would not help. */
  async ifUsedUp({ executed, proof: { expiresAt }, provingMs }: Proven): Promise<Expiry | null> {
    const { backend, blocks } = this;
    const { leastLeft, leastLeftIfCapped } = protocol.limits.expiry;
    if (blocks === null || expiresAt === null) return null;
    const [granted, elapsed] = [expiresAt - executed.block, elapsedSince(this.startedAt)];
    const isCapped = granted < blocks;
    if (!isCapped && (this.isLastTry || elapsed < QUICK_MS)) return null;
    const tip = await chainTip(backend);
    if (!tip || expiresAt - tip >= (isCapped ? leastLeftIfCapped : leastLeft)) return null;
    const used = tip - executed.block;
    if (!isCapped) return new Expiry(backend, orNever(blocks + 3 * used), 0, true);
    const isProofsFault = ((used - this.lag) * provingMs) / elapsed > granted - leastLeftIfCapped;
    if (isProofsFault || this.isLastTry)
      throw tooSlow(granted, provingMs, isProofsFault || provingMs > elapsed / 2);
    await backend.miden.syncLoop.sync();
    return new Expiry(backend, blocks, 0, true);
  }
}
