/** Asks the chain for the wallets of a phrase. */
import type { ParsedAccountFile } from "../../driver";
import { derivedKey, derivedWallets, walletsFrom } from "../accounts/derived";
import type { Backend } from "../runtime/backend";
import type { Link } from "../signers/phrase";

/** The search ends after this many seeds in a row whose wallets are not on chain. */
const GAP = 5;

/** By `derivedKey`, those that are on chain and that the store does not know as the phrase's. */
export async function findWallets(
  backend: Backend,
  link: Link,
  phrase: string,
): Promise<[string, ParsedAccountFile][]> {
  const { store, ledger, chain } = backend;
  if (!chain.facts.isShared) return [];
  const seedAt = await (await import("../../values/phrase")).walletSeedsOf(phrase);
  const [known, found] = [await derivedWallets.ids(store), [] as [string, ParsedAccountFile][]];
  for (const mode of ["public", "private"] as const)
    for (let [index, end] = [0, GAP]; index < end; index++) {
      const key = derivedKey(link, mode, index);
      for (const recipe of known.includes(key) ? [] : walletsFrom(seedAt(mode, index), mode)) {
        const file = await ledger.deriveAccount(recipe);
        if ((await chain.commitmentOf(file.id, [])).commitment) found.push([key, file]);
      }
      if (known.includes(key) || found.at(-1)?.[0] === key) end = index + 1 + GAP;
    }
  return found;
}
