import type { AccountRef } from "../../driver";
import { collection } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseInteger } from "../../values/arguments";
import { ignore } from "../../values/async";
import { randomBytes } from "../../values/bytes";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import { steadyNow } from "../../values/time";
import type { WordInput } from "../../values/words";
import { AssetCache, withMetadata, type AssetBalance } from "../accounts/assets";
import { isVoid, standingOf } from "../journal/standing";
import { requireBalance } from "../payments/send";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { act, requireOptions } from "../runtime/action";
import { chainMark } from "../runtime/chain-mark";
import { isKnownFaucet } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { parseSecretWord } from "../runtime/words";
import { decodeCode, encodeCode, SEED_LENGTH } from "./code";
import { endingOf, type ClosedBy } from "./ending";
import { claimNoteOf } from "./note";
import { ClaimWatch, type ClaimStatus } from "./status";

/** What a claim holds, and what locks it. */
export interface CreateClaimOptions extends TransactionOptions {
  /** The account that pays. */
  from: AccountRef;
  /** The token, by its faucet's id. */
  assetId: AccountRef;
  /** How much the claim holds, in base units. */
  amount: Amount;
  /** `hashWords([secret])` of someone else's secret. The code alone then claims nothing. */
  secretHash?: WordInput;
  /**
   * The block from which the sender can cancel.
   * @defaultValue At once
   */
  cancelHeight?: number;
}

/** A claim that has been submitted. */
export interface CreateClaimResult extends TransactionResult {
  /** The claim's code. Whoever has it has the funds, so in a link put it after the `#`. */
  code: string;
  /** The note that holds the funds. */
  noteId: string;
}

/** One of an account's own claims. */
export interface OwnClaim {
  /** The code that claims it. */
  code: string;
  /** The note that holds the funds. */
  noteId: string;
  /** What it holds. */
  assets: AssetBalance[];
  /** Whether it is on chain, and still there. */
  status: ClaimStatus;
  /** Null unless it is closed, and while the chain cannot be asked who took it. */
  closedBy?: ClosedBy | null;
  /** The block from which its sender can cancel. */
  cancelHeight: number;
}

interface ClaimRecord {
  code: string;
  accountId: HexId;
  transactionId: string;
  nullifier: string;
  /** The store's height, and the time, when it was made. */
  order: [block: number, time: number];
  isClosed?: boolean;
}

/** By note id. Each is written with its transaction's journal entry. */
export const claimRecords = /* @__PURE__ */ collection<ClaimRecord>("claim", "chain");

/** Locks funds to a secret instead of an account, and gives the code that holds it. */
export function createClaim(miden: Miden, options: CreateClaimOptions): Promise<CreateClaimResult> {
  return perform(miden, "createClaim", options, async (backend, call) => {
    const details = {
      sender: backend.accountId(options.from, "from"),
      assetId: backend.faucetId(options.assetId, "assetId"),
      amount: parseAmount(options.amount, "amount"),
      cancelHeight: parseInteger(options.cancelHeight ?? 0, "cancelHeight", 0),
      secretHash: options.secretHash === undefined ? null : parseSecretWord(options.secretHash, "secretHash"),
    };
    const { sender: accountId, assetId, amount } = details;
    if (isKnownFaucet(backend.changes.snapshot, accountId))
      throw badField(
        "from",
        `${accountId} is a faucet, which could never cancel the claim.`,
        "INVALID_ACCOUNT_ID",
      );
    let code: string | undefined;
    const result = await transact(call, accountId, options, {
      field: "from",
      relay: "none",
      pays: [{ assets: [{ assetId, amount }] }],
      terms: ["claim", details],
      async build(state) {
        await requireBalance(backend, state, { assetId, amount }, "amount");
        const whole = { ...details, chain: await chainMark(backend), seed: randomBytes(SEED_LENGTH) };
        const { note, id, nullifier, assets } = await claimNoteOf(backend, whole);
        code = encodeCode(whole);
        const order: ClaimRecord["order"] = [await backend.ledger.height(), steadyNow()];
        return {
          transaction: { create: [note] },
          allowed: paying(assets),
          records: ({ transactionId }) => [
            claimRecords.change(id, { code: code!, accountId, transactionId, nullifier, order }),
          ],
        };
      },
    }).finally(() => backend.changes.publish("claims").catch(ignore));
    const noteId = result.outputNoteIds[0]!;
    // The note's details are in the code, and go nowhere else.
    return {
      ...result,
      privateNotes: [],
      noteId,
      code: code ?? (await claimRecords.get(backend.store, noteId))!.code,
    };
  });
}

/** The claims that an account has made, newest first. Those whose transaction did not happen are left out. */
export function getClaims(miden: Miden, options: { accountId: AccountRef }): Promise<OwnClaim[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const { store, ledger } = backend;
    const accountId = backend.accountId(options.accountId, "accountId");
    const own = [...(await claimRecords.all(store))]
      .flatMap(([id, record]) =>
        record.accountId === accountId ? { id, record, details: decodeCode(record.code) } : [],
      )
      .sort((a, b) => b.record.order[0] - a.record.order[0] || b.record.order[1] - a.record.order[1]);
    const watch = backend.part(ClaimWatch);
    const watched = own.filter(({ record }) => !record.isClosed);
    // Without the node, the store still knows which codes are worth keeping.
    const statuses = await watch
      .statusesOf(await Promise.all(watched.map(({ details }) => watch.noteOf(details))))
      .catch(async () => void backend.changes.refreshAt("claims", await ledger.height()));
    const metadata = await backend.part(AssetCache).ensure(own.map(({ details }) => details.assetId));

    const claims: OwnClaim[] = [];
    for (const claim of own) {
      const { id, record, details } = claim;
      const standing = await standingOf(backend, record.transactionId);
      const status = record.isClosed
        ? "closed"
        : (statuses?.[watched.indexOf(claim)] ?? (standing === "committed" ? "open" : "pending"));
      if (!record.isClosed && watch.isSpent(id))
        await claimRecords.save(store, id, { ...record, isClosed: true });
      if (status === "pending" && isVoid(standing)) continue;
      const assets = withMetadata([{ assetId: details.assetId, amount: details.amount }], metadata);
      const closedBy = status === "closed" ? await endingOf(backend, id, record) : null;
      claims.push({
        code: record.code,
        noteId: id,
        assets,
        status,
        closedBy,
        cancelHeight: details.cancelHeight,
      });
    }
    return claims;
  });
}
