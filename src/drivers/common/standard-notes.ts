/** What the P2ID, P2IDE and swap scripts say of their notes. */
import type { NoteRecipient } from "@miden-sdk/miden-sdk";
import type { NoteKind, Payment } from "../../driver";
import type { HexId } from "../../values/account-id";
import { totalOf } from "../../values/assets";
import { line } from "./line";
import { sdk } from "./load";
import { take, toFelts, toWord } from "./objects";

const STANDARD = ["p2id", "p2ide", "swap"] as const;
let byRoot: Map<string, (typeof STANDARD)[number]> | undefined;

export function rootOf(recipient: NoteRecipient): string {
  return take(recipient.script(), (script) => script.root().toHex());
}

export function kindOf(recipient: NoteRecipient, sender: HexId | null): NoteKind {
  const { inputsOf, readOrder, readPayment, readPrice } = line().notes;
  byRoot ??= new Map(STANDARD.map((name) => [sdk().NoteScript[name]().root().toHex(), name]));
  const root = rootOf(recipient);
  const name = byRoot.get(root);
  if (!name) return { payment: null, price: null, ...readOrder?.(root, recipient) };
  if (name === "swap") {
    const price = readPrice(inputsOf(recipient));
    return { payment: null, price: price && totalOf([price]) };
  }
  const terms = readPayment(inputsOf(recipient), name === "p2ide");
  return {
    payment: { target: null, reclaimer: sender, recallHeight: 0, timelockHeight: 0, ...terms },
    price: null,
  };
}

export function paymentRecipient({
  from,
  to,
  serialNumber,
  recallHeight = 0,
  timelockHeight = 0,
}: Pick<Payment, "to" | "serialNumber"> & Partial<Payment>): NoteRecipient {
  const { paymentInputs, recipient } = line().notes;
  const timed = recallHeight || timelockHeight ? { from: from!, recallHeight, timelockHeight } : undefined;
  return take(sdk().NoteScript[timed ? "p2ide" : "p2id"](), (script) =>
    recipient(toWord(serialNumber), script, toFelts(paymentInputs(to, timed))),
  );
}
