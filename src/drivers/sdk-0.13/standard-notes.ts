/** The inputs of the P2ID, P2IDE and swap scripts. */
import type { NoteRecipient } from "@miden-sdk/miden-sdk";
import type { NoteKind, Payment, PaymentRules } from "../../driver";
import type { HexId } from "../../values/account-id";
import { totalOf, type Asset } from "../../values/assets";
import { encode } from "./codecs";
import { idFromFelts } from "./ids";
import { sdk } from "./load";
import { take, toFelts, toWord } from "./objects";

export function rootOf(recipient: NoteRecipient): string {
  return take(recipient.script(), (script) => script.root().toHex());
}

export function inputsOf(recipient: NoteRecipient): bigint[] {
  return take(recipient.inputs(), (list) => list.values().map((felt) => take(felt, () => felt.asInt())));
}

let inputCounts: Map<string, number> | undefined;

/** Null for a note with any other script. */
function paymentRules(recipient: NoteRecipient, sender: HexId | null): PaymentRules | null {
  const { NoteScript } = sdk();
  inputCounts ??= new Map([
    [NoteScript.p2id().root().toHex(), 2],
    [NoteScript.p2ide().root().toHex(), 4],
  ]);
  const count = inputCounts.get(rootOf(recipient));
  if (count === undefined) return null;
  const inputs = inputsOf(recipient);
  const [suffix = 0n, prefix = 0n, recall = 0n, timelock = 0n] = inputs;
  if (inputs.length !== count) return { target: null, reclaimer: sender, recallHeight: 0, timelockHeight: 0 };
  return {
    target: idFromFelts(prefix, suffix),
    reclaimer: sender,
    recallHeight: Number(recall),
    timelockHeight: Number(timelock),
  };
}

let swapRoot: string | undefined;

/** What a standard swap offer asks for. Null for any other note, and for an offer that wants no fungible asset. */
function swapPrice(recipient: NoteRecipient): Asset[] | null {
  swapRoot ??= sdk().NoteScript.swap().root().toHex();
  if (rootOf(recipient) !== swapRoot) return null;
  const [amount = 0n, zero, suffix = 0n, prefix = 0n] = inputsOf(recipient).slice(8, 12);
  const assetId = zero === 0n && idFromFelts(prefix, suffix);
  return assetId ? totalOf([{ assetId, amount }]) : null;
}

export function kindOf(recipient: NoteRecipient, sender: HexId | null): NoteKind {
  const payment = paymentRules(recipient, sender);
  return { payment, price: payment ? null : swapPrice(recipient) };
}

export function paymentRecipient({
  to,
  serialNumber,
  recallHeight,
  timelockHeight,
}: Pick<Payment, "to" | "serialNumber" | "recallHeight" | "timelockHeight">): NoteRecipient {
  const { NoteInputs, NoteRecipient, NoteScript } = sdk();
  const heights = recallHeight || timelockHeight ? [recallHeight ?? 0, timelockHeight ?? 0].map(BigInt) : [];
  const inputs = new NoteInputs(toFelts([...encode("memory", [to]), ...heights]));
  const script = heights.length > 0 ? NoteScript.p2ide() : NoteScript.p2id();
  return take(script, () => new NoteRecipient(toWord(serialNumber), script, inputs));
}
