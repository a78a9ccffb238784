/** Builds a plan, and sees to what the network asks of any transaction: invitations, and the prices of network notes. */
import type { Network, NewNote } from "../../driver";
import { formats } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { amountOf, totalOf } from "../../values/assets";
import { badField, inShort } from "../../values/errors";
import { requireRegistered } from "../accounts/invitations";
import { missing } from "../accounts/track";
import type { Built, Payer } from "./plan";
import type { Order } from "./run";

/** Without `maxOut`, a note may cost this many times the least fee. */
const USUAL_PRICE = 100n;

function targetOf(note: NewNote): HexId | undefined {
  if (!("to" in note)) return note.networkTarget;
  return note.attachment === "network" ? note.to : undefined;
}

/** Null if only running the target tells. A note that the node would never run is refused, since its price is lost. */
async function priceOf(
  { backend, plan }: Order,
  network: Network,
  note: NewNote,
  target: HexId,
): Promise<bigint | null> {
  const field = plan.targetField ?? "to";
  const terms = await network
    .termsOf(target, formats().describeNote(note).scriptRoot, backend.chain.facts.fee.assetId)
    .catch(missing(target, field));
  if (!terms) throw badField(field, `${target} is not a network account that this chain's node serves.`);
  if (terms.takesScript) return terms.price;
  throw badField(field, `${target} does not take notes with this script.`, "NOTE_NOT_CONSUMABLE");
}

async function withPrices(order: Order, built: Built, notes: NewNote[]): Promise<Built> {
  const { network, facts } = order.backend.chain;
  const { assetId, least } = facts.fee;
  const prices: (bigint | null)[] = [];
  for (const note of notes) {
    const target = targetOf(note);
    if (network && target) prices.push(await priceOf(order, network, note, target));
  }
  const { allowed } = built;
  if (prices.length === 0 || !allowed.out) return built;
  const { out: limit } = order.limit;
  const dear = limit ? undefined : prices.find((price) => price && price > USUAL_PRICE * least);
  if (dear)
    throw inShort(
      "This costs more than usual.",
      badField(
        "maxOut",
        `the network account charges ${dear} of ${assetId} for the note. List that in maxOut to pay it.`,
        "UNEXPECTED_EFFECT",
      ),
    );
  const known = prices.reduce<bigint>((sum, price) => sum + (price ?? 0n), 0n);
  const open = amountOf(limit ?? [], assetId) - amountOf(allowed.out, assetId);
  const amount = prices.includes(null) && open > known ? open : known;
  // Each price is paid in a note of its own.
  const notesCreated = allowed.notesCreated + prices.length;
  return {
    ...built,
    allowed: { ...allowed, notesCreated, out: totalOf([...allowed.out, { assetId, amount }]) },
  };
}

export async function buildOrder(order: Order, payer: Payer, signal: AbortSignal): Promise<Built> {
  const { backend, accountId, plan } = order;
  const built = await plan.build(payer);
  const notes = ("create" in built.transaction && built.transaction.create) || [];
  const payees = notes.flatMap((note) => ("to" in note ? note.to : []));
  for (const id of new Set([accountId, ...payees])) await requireRegistered(backend, id, signal);
  return withPrices(order, built, notes);
}
