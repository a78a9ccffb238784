import type { AccountRef, Offer } from "../../driver";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseFlag } from "../../values/arguments";
import { paying } from "../../values/effects";
import { badField, inShort } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { addNoteTag } from "../notes/tags";
import { perform, type Call } from "../pipeline/call";
import type { Built, TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { requireBalance } from "./send";

/** What an account offers, and what it wants for it. */
export interface SwapOptions extends TransactionOptions {
  /** The account that makes the offer. */
  accountId: AccountRef;
  /** The token that it gives. */
  offeredFaucetId: AccountRef;
  /** How much it gives, in base units. */
  offeredAmount: Amount;
  /** The token that it asks for. */
  requestedFaucetId: AccountRef;
  /** How much it asks for, in base units. */
  requestedAmount: Amount;
  /**
   * Whether the chain shows the offer's details.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
  /**
   * The same for the note in which a taker pays.
   * @defaultValue `"private"`
   */
  paybackNoteType?: NoteVisibility;
  /**
   * Adds the offer's tag to this store before it is sent, so that the store lists the offer whenever the page
   * goes.
   * @defaultValue `false`
   */
  addTag?: boolean;
}

/** An offer that has been submitted. */
export interface SwapResult extends TransactionResult {
  /** The offer's tag. A taker who has added it receives the offer. */
  tag: number;
}

export function parseOffer(backend: Backend, options: SwapOptions): Offer {
  const accountId = backend.accountId(options.accountId, "accountId");
  const offered = backend.faucetId(options.offeredFaucetId, "offeredFaucetId");
  const requested = backend.faucetId(options.requestedFaucetId, "requestedFaucetId");
  const offeredAmount = parseAmount(options.offeredAmount, "offeredAmount");
  const requestedAmount = parseAmount(options.requestedAmount, "requestedAmount");
  if (offered === requested)
    throw inShort(
      "Choose two different tokens.",
      badField("requestedFaucetId", "it is the same asset as the one offered."),
    );
  const paybackType = parseNoteType(options.paybackNoteType, "paybackNoteType");
  return {
    maker: accountId,
    offered: { assetId: offered, amount: offeredAmount },
    requested: { assetId: requested, amount: requestedAmount },
    noteType: parseNoteType(options.noteType),
    paybackType,
  };
}

/** Sends an offer of either kind. `build` runs in the maker's turn, once its balance has been checked. */
export async function sendOffer(
  call: Call,
  options: SwapOptions,
  { kind, offer, tag }: { kind: "swap" | "pswap"; offer: Offer; tag: number },
  build: () => Promise<Pick<Built, "transaction" | "records">>,
): Promise<SwapResult> {
  const { backend } = call;
  if (parseFlag(options.addTag, "addTag")) await addNoteTag(backend.miden, tag);
  const result = await transact(call, offer.maker, options, {
    field: "accountId",
    relay: "all",
    pays: [{ assets: [offer.offered] }],
    terms: [kind, offer],
    async build(state) {
      await requireBalance(backend, state, offer.offered, "offeredAmount");
      return { ...(await build()), allowed: paying([offer.offered]) };
    },
  });
  return { ...result, tag };
}

/** Offers one token for another, as a note that anyone with its tag can take. */
export function swap(miden: Miden, options: SwapOptions): Promise<SwapResult> {
  return perform(miden, "swap", options, async (backend, call) => {
    const offer = parseOffer(backend, options);
    const [tag] = (await backend.executor.build({ offer }, null)).notes().tags;
    return sendOffer(call, options, { kind: "swap", offer, tag: tag! }, async () => ({
      transaction: { offer },
    }));
  });
}
