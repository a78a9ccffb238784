/** Waiting sends as one request. */
import { identify } from "../../sdk/custom-notes";
import { placeInBatch } from "../../sdk/payments";
import { sendRequest } from "../../sdk/requests";
import type { Note } from "../../sdk/types";
import { negated, totalOf } from "../../values/assets";
import { throwIfAborted } from "../../values/async";
import { sumOf, type Effects } from "../../values/effects";
import { Guard } from "./guard";
import type { Built, Payer } from "./plan";
import type { Waiter } from "./waiter";

/** The chain sorts a transaction's notes by id. Serial numbers are drawn until that is the order of the calls. */
function drawInOrder({ drawNote }: Built, at: number, count: number): Note {
  for (;;) {
    const note = drawNote!();
    if (Math.floor(placeInBatch(note) * count) === at) return note;
  }
}

export class Group {
  readonly parts: Map<Waiter, Built> = new Map();
  readonly noteIds: Map<Waiter, string> = new Map();

  /** `payer` is kept as the payments so far leave it. */
  constructor(public payer: Payer) {}

  /** Throws, and changes nothing, if the payment overdraws or breaks its caller's limit. */
  async add(waiter: Waiter): Promise<void> {
    const built = await waiter.run.plan.build(this.payer);
    new Guard(built, waiter.run.limit).checkOutcome(built.allowed as Effects, 0);
    throwIfAborted(waiter.signal);
    this.payer = { ...this.payer, assets: totalOf([...this.payer.assets, ...negated(built.allowed.out!)]) };
    this.parts.set(waiter, built);
  }

  /** Fixes each payment's note. */
  close(): Built {
    const parts = [...this.parts];
    const notes = parts.map(([waiter, built], at) => {
      const note = drawInOrder(built, at, parts.length);
      this.noteIds.set(waiter, identify(note).id);
      return note;
    });
    return {
      request: sendRequest(notes),
      allowed: sumOf(parts.map(([, { allowed }]) => allowed as Effects)),
    };
  }
}
