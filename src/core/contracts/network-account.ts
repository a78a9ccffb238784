/** On 0.17 a network account lists the scripts that the node may run for it, each with a price. */
import type { ContractRecipe, NoteScript } from "../../driver";
import { needsNewerSdk } from "../../drivers";
import { loadCompiler } from "../../drivers/compiler";
import { parseAmountOrZero, type Amount } from "../../values/amounts";
import { parseList } from "../../values/arguments";
import { badField } from "../../values/errors";
import { readScript } from "../network-notes/create";
import type { NoteDefinition } from "../notes/typed";
import type { Backend } from "../runtime/backend";

/** A kind of note that a network contract takes. */
export interface NetworkNoteTerms {
  /** A compiled script, or what `defineNote` gives. */
  script: NoteScript | NoteDefinition;
  /**
   * What a sender pays the contract, in the token of the fees.
   * @defaultValue An estimate of the contract's own fee
   */
  price?: Amount;
}

const MOST_SCRIPTS = 256;

export async function parseNetworkNotes(
  backend: Backend,
  given: NetworkNoteTerms[],
): Promise<NonNullable<ContractRecipe["network"]>> {
  if (!backend.chain.network)
    throw needsNewerSdk("a list of the notes that a contract takes", "networkNotes");
  const { fee } = backend.chain.facts;
  const notes: { root: string; price: bigint }[] = [];
  for (const [at, terms] of parseList(given, "networkNotes", MOST_SCRIPTS).entries()) {
    const field = `networkNotes[${at}]`;
    const { root } = await readScript(backend, terms?.script, `${field}.script`);
    if (notes.some((other) => other.root === root)) throw badField(`${field}.script`, "it is listed twice.");
    notes.push({ root, price: parseAmountOrZero(terms.price ?? fee.estimate(true, 1), `${field}.price`) });
  }
  // Its first transaction must do something. With fees it takes its funding.
  const deployedBy = fee.least > 0n ? null : await (await loadCompiler(backend.store)).txScript("deployment");
  return { notes, deployedBy };
}
