import type { AccountRef } from "../../driver";
import type { HexId } from "../../values/account-id";
import { ignore } from "../../values/async";
import { NOTHING } from "../../values/effects";
import { badField, hasCode, inShort, MidenError } from "../../values/errors";
import { parseDigest, type WordInput, type WordValue } from "../../values/words";
import { AssetCache, withMetadata, type AssetBalance } from "../accounts/assets";
import { hashWords } from "../notes/hashing";
import { parseRecipient } from "../payments/send";
import { perform, type Call } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { act } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { encodeAddress } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { until } from "../runtime/until";
import { parseSecretWord } from "../runtime/words";
import type { ClaimDetails } from "./code";
import { claimRecords } from "./create";
import { claimEndings } from "./ending";
import { CANCEL, readCode, type ClaimNote } from "./note";
import { ClaimWatch, type ClaimStatus } from "./status";

/** What a code says, and how its claim stands on chain. */
export interface ClaimInfo {
  status: ClaimStatus;
  noteId: string;
  assets: AssetBalance[];
  /** An address. */
  sender: string;
  /** Null if the code alone is enough. */
  secretHash: WordValue | null;
  cancelHeight: number;
}

/** Who takes a claim. */
export interface ClaimOptions extends TransactionOptions {
  /** The account that gets the funds. */
  accountId: AccountRef;
  /** The secret of a claim that was made with `secretHash`. */
  secret?: WordInput;
}

/** A link may be opened before its transaction has reached a block. */
const PENDING_WAIT_MS = 15_000;

/** Needs no account. Until the status is `"open"`, the amount is only what the code says. */
export function getClaim(miden: Miden, code: string): Promise<ClaimInfo> {
  return act(miden, async (backend) => {
    const claim = await readCode(backend, code);
    const [status] = await backend.part(ClaimWatch).statusesOf([claim]);

    return {
      status: status!,
      noteId: claim.id,
      assets: withMetadata(claim.assets, await backend.part(AssetCache).complete([claim.assetId])),
      sender: encodeAddress(claim.sender, backend.prefix),
      secretHash: claim.secretHash,
      cancelHeight: claim.cancelHeight,
    };
  });
}

function closed(cause?: MidenError): MidenError {
  const message =
    "The claim is closed: someone has claimed it, or its sender has cancelled it. This call received nothing.";
  return new MidenError(message, {
    code: "NOTE_ALREADY_CONSUMED",
    shortMessage: "This has already been claimed or cancelled.",
    cause,
    transactionId: cause?.transactionId,
  });
}

async function requireOpen(
  backend: Backend,
  claim: ClaimNote,
  signal: AbortSignal | undefined,
): Promise<void> {
  const check = async (): Promise<ClaimStatus | undefined> => {
    const [status] = await backend.part(ClaimWatch).statusesOf([claim]);
    return status === "pending" ? undefined : status;
  };
  const notOnChain = (): MidenError =>
    inShort(
      "The funds for this code have not reached the network.",
      badField(
        "code",
        "its funds are not on chain. Its sender's transaction has not committed, and may never.",
        "NOTE_NOT_CONSUMABLE",
      ),
    );
  const status = !backend.chain.facts.hasMempool
    ? await check()
    : await until(backend, check, { timeoutMs: PENDING_WAIT_MS, signal }, notOnChain);
  if (status !== "open") throw status ? closed() : notOnChain();
}

async function redeem(
  call: Call,
  accountId: HexId,
  claim: ClaimDetails & ClaimNote,
  args: WordValue,
  options: TransactionOptions,
): Promise<TransactionResult> {
  const { backend } = call;
  const { id, nullifier, bytes, assets, sender, cancelHeight } = claim;
  try {
    return await transact(call, accountId, options, {
      field: "accountId",
      relay: "payments",
      terms: ["redeem", accountId, id, args === CANCEL],
      async build() {
        await requireOpen(backend, claim, options.signal);
        const height = await backend.ledger.height();
        if (args === CANCEL && height < cancelHeight)
          throw inShort(
            "It is too early to cancel this.",
            badField(
              "noteId",
              `it can be cancelled from block ${cancelHeight}, and the chain is at ${height}.`,
              "NOTE_NOT_CONSUMABLE",
            ),
          );
        const isOurs = await claimRecords.get(backend.store, id);
        const closedBy = args === CANCEL ? "cancel" : "claim";
        return {
          records: ({ transactionId }) =>
            isOurs ? [claimEndings.change(id, { closedBy, transactionId })] : [],
          transaction: { consume: [{ bytes, args }] },
          allowed: NOTHING,
          inputs: [{ id, nullifier, assets, party: sender, isSwap: false }],
        };
      },
    });
  } catch (cause) {
    // A rival may have won at any step. Only a failure that is known to have paid nothing can be put down to that.
    if (
      !hasCode(
        cause,
        "NOTE_ALREADY_CONSUMED",
        "TRANSACTION_REFUSED",
        "TRANSACTION_DISCARDED",
        "EXECUTION_FAILED",
      ) ||
      cause.outcome === "unknown"
    )
      throw cause;
    const [status] = await backend
      .part(ClaimWatch)
      .statusesOf([claim])
      .catch(() => []);
    throw status === "closed" || cause.code === "NOTE_ALREADY_CONSUMED" ? closed(cause) : cause;
  } finally {
    await backend.changes.publish("claims").catch(ignore);
  }
}

/** Takes a claim's funds into an account, which may be new and empty. */
export function claim(miden: Miden, code: string, options: ClaimOptions): Promise<TransactionResult> {
  return perform(miden, "claim", options, async (backend, call) => {
    const accountId = parseRecipient(backend, options.accountId, "accountId");
    const found = await readCode(backend, code);
    if (!found.secret && options.secret === undefined)
      throw inShort(
        "This needs its secret.",
        badField("secret", "this claim is locked to a secret.", "INVALID_CLAIM"),
      );
    const secret = found.secret ?? parseSecretWord(options.secret, "secret");
    if (found.secretHash && hashWords([secret]).join() !== found.secretHash.join())
      throw inShort(
        "The secret is wrong.",
        badField("secret", "it is not the one that this claim is locked to.", "INVALID_CLAIM"),
      );
    return redeem(call, accountId, found, secret, options);
  });
}

/** Takes back a claim that this store has made. */
export function cancelClaim(
  miden: Miden,
  noteId: string,
  options: TransactionOptions = {},
): Promise<TransactionResult> {
  return perform(miden, "cancelClaim", options, async (backend, call) => {
    const id = parseDigest(noteId, "noteId");
    const record = await claimRecords.get(backend.store, id);
    if (!record) throw badField("noteId", `this store has made no claim with note ${id}.`, "NOTE_NOT_FOUND");
    return redeem(call, record.accountId, await readCode(backend, record.code), CANCEL, options);
  });
}
