import type { AccountRef } from "../../driver";
import { formatAssetAmount, parseAmount, type Amount } from "../../values/amounts";
import { paying } from "../../values/effects";
import { badField, inShort } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { randomWord } from "../../values/words";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import { tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { parseRecipient } from "./send";

/** Which faucet issues how much to whom. */
export interface MintOptions extends TransactionOptions {
  /** The account that the new tokens are for. */
  targetAccountId: AccountRef;
  /** The faucet that issues them. The store needs its key. */
  faucetId: AccountRef;
  /** How much to issue, in base units. */
  amount: Amount;
  /**
   * Whether the chain shows the note's details.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
}

/** Issues tokens from a faucet, as a note for an account to consume. */
export function mint(miden: Miden, options: MintOptions): Promise<TransactionResult> {
  return perform(miden, "mint", options, (backend, call) => {
    const from = backend.faucetId(options.faucetId, "faucetId");
    const to = parseRecipient(backend, options.targetAccountId, "targetAccountId");
    const amount = parseAmount(options.amount, "amount");
    const noteType = parseNoteType(options.noteType);
    return transact(call, from, options, {
      field: "faucetId",
      relay: "payments",
      pays: [{ to, assets: [{ assetId: from, amount }] }],
      terms: ["mint", from, to, amount, noteType],
      build({ token }) {
        if (token && token.supply + amount > token.maxSupply) {
          const reason = `${amount} on top of the ${token.supply} minted would pass the max supply of ${token.maxSupply}.`;
          const left = formatAssetAmount(token.maxSupply - token.supply, token.decimals);
          throw inShort(
            `Only ${left} ${token.symbol} can still be minted.`,
            badField("amount", reason, "MAX_SUPPLY_EXCEEDED"),
          );
        }
        const assets = [{ assetId: from, amount }];
        const askedTag = tagOf(to, options.targetAccountId);
        return {
          transaction: { create: [{ from, to, assets, noteType, askedTag, serialNumber: randomWord() }] },
          // A faucet counts what it has issued in its storage.
          allowed: { ...paying(assets), changesStorage: true },
        };
      },
    });
  });
}
