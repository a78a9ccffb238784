/** A private account sends a private note, and one step fails or the tab is reloaded during it. */
import { beforeAll, describe, expect, test } from "vitest";
import { CALLS } from "../../drivers/app";
import { faults, SUBMIT } from "./relay";
import { eventually, ON_SUBMISSION, onNode, QUICK_DISCARD, setUpWorld } from "./world";

const inPage = (fault) => ({
  arm: (tab, hang) => tab.call("inject", { ...fault, hang }),
  reached: (tab) => tab.shows("workers.faultReached", true),
});

function atNetwork(world, server, method, failing, hanging) {
  let isReached;
  return {
    arm(_tab, hang) {
      isReached = false;
      world[server].rules[method] = async (call) => {
        await faults[hang ? hanging : failing](call);
        isReached = true;
      };
    },
    reached: () => eventually(() => expect(isReached).toBe(true)),
    disarm: () => delete world[server].rules[method],
  };
}

/** Each step, with what the caller is told when it fails: an error's code, or on success how the note stands. */
const stepsIn = (world) => [
  ["execute", "EXECUTION_FAILED", inPage({ operation: "execute" })],
  ["prove", "PROVER_FAILED", inPage({ operation: "prove" })],
  ["journal", "STORAGE_FAILED", inPage({ record: "/journal/" })],
  ["apply", "STORAGE_FAILED", inPage({ operation: "apply", after: true })],
  [
    "submit, before the node took it",
    "TRANSACTION_DISCARDED",
    onNode ? atNetwork(world, "rpc", SUBMIT, "refuse", "hang") : inPage({ operation: "submit" }),
  ],
  [
    "submit, after the node took it",
    "delivered",
    onNode
      ? atNetwork(world, "rpc", SUBMIT, "dropReply", "hangReply")
      : inPage({ operation: "submit", after: true }),
  ],
  [
    "deliver",
    "pending",
    onNode
      ? atNetwork(world, "transport", CALLS.sendNote, "refuse", "hang")
      : inPage({ record: "/sandbox-mail/" }),
  ],
  ...(onNode
    ? [
        [
          "deliver, after the transport took it",
          ON_SUBMISSION,
          atNetwork(world, "transport", CALLS.sendNote, "dropReply", "hangReply"),
        ],
      ]
    : []),
];

function matrix(world, way) {
  let sender, recipient;
  let paid = 0n;
  /** A note of 1 that the sender has paid itself, for a batch to consume. */
  let ownNote;

  const pay = (amount) => ({ from: sender.id, to: recipient.id, assetId: world.assetId, amount });
  const received = async () =>
    (await recipient.read("notes.consumableNoteSummaries")).reduce(
      (sum, { assets }) => sum + assets[0].amount,
      0n,
    );

  beforeAll(async () => {
    sender = await world.fundedUser(10_000n, { config: QUICK_DISCARD });
    // On the sandbox the tabs share one outbox, and a tab that synced could deliver past the sender's fault.
    recipient = await world.fundedUser(0n, { config: { autoSyncInterval: onNode ? 500 : 0 } });
  });

  /** Each pays 100. The merged sends are asked for again under their keys afterwards, which must pay nothing. */
  const ways = {
    send: () => sender.call("send.send", pay(100n)),

    batch: () =>
      sender.call("batch.batch", {
        accountId: sender.id,
        consume: [ownNote],
        send: [pay(60n), pay(40n)],
      }),
    merged: async (key) =>
      (
        await sender.call(
          "tools.sendAtOnce",
          [60n, 40n].map((amount) => ({ ...pay(amount), merge: true, idempotencyKey: `${key} ${amount}` })),
        )
      )[0],
  };
  const cases = stepsIn(world).flatMap((step) => ["fail", "reload"].map((mode) => [mode, ...step]));
  test.each(cases)("%s at %s", async (mode, step, told, fault) => {
    if (way === "batch")
      ownNote ??= (await sender.commit("send.send", { ...pay(1n), to: sender.id, noteType: "public" }))
        .outputNoteIds[0];
    // Merged sends that fail to execute go again one by one, and the fault strikes only once.
    if (way === "merged" && mode === "fail" && step === "execute") told = ON_SUBMISSION;
    const lands = told === "delivered" || told === "pending";
    await fault.arm(sender, mode === "reload");
    const outcome = ways[way](`${mode} ${step}`).then(
      ({ privateNotes }) => privateNotes[0].status,
      ({ code }) => code,
    );
    await fault.reached(sender);
    // What the caller is told must be what happened. A call waits only so long for a delivery, which is checked below.
    if (mode === "fail") expect(await outcome).toBeOneOf(told === "delivered" ? [told, "pending"] : [told]);
    fault.disarm?.();
    if (mode === "reload") await sender.load();

    await sender.commit("send.send", pay(1n));
    paid += lands ? 101n : 1n;
    if (way === "merged" && lands) await ways.merged(`${mode} ${step}`);
    if (way === "batch" && lands) ownNote = undefined;
    await sender.shows("outbox.entries", []);
    await sender.shows("balance.amount", 10_000n - paid - (ownNote ? 1n : 0n));
    await eventually(async () => expect(await received()).toBe(paid));
  });

  test("the recipient can consume all of it", async () => {
    const notes = await recipient.read("notes.consumableNotes");
    while (notes.length > 0)
      await recipient.commit("consume.consume", { accountId: recipient.id, notes: notes.splice(0, 24) });
    await recipient.shows("balance.amount", paid);
  });
}

/** `way` is "send", "batch" or "merged". Each has a file of its own, so that they run side by side. */
export function faultMatrix(way) {
  const world = setUpWorld();
  describe(`the fault matrix: ${way} (shared)`, () => matrix(world, way));
}
