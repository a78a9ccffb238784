import { faucetFacts } from "../../sdk/faucets";
import { askedTag } from "../../sdk/notes";
import { paymentRequest } from "../../sdk/requests";
import { parseAmount, type Amount } from "../../values/amounts";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import type { AccountRef } from "../accounts/read";
import { requireOptions } from "../runtime/action";
import type { Miden } from "../runtime/miden";
import { perform } from "./call";
import type { TransactionOptions, TransactionResult } from "./plan";
import { parseRecipient } from "./send";
import { transact } from "./transact";

/** Which faucet issues how much to whom. */
export interface MintOptions extends TransactionOptions {
  targetAccountId: AccountRef;
  faucetId: AccountRef;
  amount: Amount;
  noteType?: NoteVisibility;
}

/** Issues tokens from a faucet, as a note for an account to consume. */
export function mint(miden: Miden, options: MintOptions): Promise<TransactionResult> {
  return perform(miden, "mint", options, (backend, call) => {
    requireOptions(options);
    const from = backend.faucetId(options.faucetId, "faucetId");
    const to = parseRecipient(backend, options.targetAccountId, "targetAccountId");
    const amount = parseAmount(options.amount, "amount");
    const noteType = parseNoteType(options.noteType);
    return transact(call, from, options, {
      field: "faucetId",
      relay: "payments",
      pays: [{ to, assets: [{ assetId: from, amount }] }],
      terms: ["mint", from, to, amount, noteType],
      build({ account }) {
        const facts = account && faucetFacts(account);
        if (facts && facts.supply + amount > facts.maxSupply) {
          const reason = `${amount} on top of the ${facts.supply} minted would pass the max supply of ${facts.maxSupply}.`;
          throw badField("amount", reason, "MAX_SUPPLY_EXCEEDED");
        }
        const assets = [{ assetId: from, amount }];
        // A faucet counts what it has issued in its storage.
        return {
          request: paymentRequest([
            { from, to, assets, noteType, askedTag: askedTag(options.targetAccountId, to) },
          ]),
          allowed: { ...paying(assets), changesStorage: true },
        };
      },
    });
  });
}
