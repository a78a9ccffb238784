/** How a transaction or a claim ended, as an app is told. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import {
  alice,
  bob,
  carol,
  consumableIds,
  editStore,
  eventually,
  failure,
  gate,
  gold,
  mount,
  offer,
  open,
  pay,
  steps,
} from "./support";

test("status follows the last call's transaction, and says nothing of an earlier one", async () => {
  const app = await mount(() => ({ sending: hooks.useSend(), moving: hooks.useInternalTransfer() }));
  expect(app.sending.status).toBeNull();
  await app.sending.send(pay(1n));
  await eventually(() => expect(app.sending).toMatchObject({ stage: "complete", status: "committed" }));

  const submission = gate("submit");
  const second = app.sending.send(pay(2n));
  await submission.reached();
  await eventually(() => expect(app.sending).toMatchObject({ stage: "submitting", status: null }));
  submission.release();
  await second;
  await failure(app.sending.send(pay(1000n)));
  await eventually(() =>
    expect(app.sending).toMatchObject({ stage: "idle", status: null, isLoading: false }),
  );

  await app.moving.transferChain({ ...pay(1n), recipients: [bob, carol] });
  await eventually(() => expect(app.moving.status).toBe("committed"));
  app.moving.reset();
  await eventually(() => expect(app.moving.status).toBeNull());
});

test("a transaction that never reached the chain is discarded", async () => {
  const app = await mount(hooks.useSend);
  vi.spyOn(steps, "submit").mockRejectedValue(new Error("js api error"));
  await failure(app.send(pay(1n)));
  await eventually(() => expect([app.stage, app.status]).toEqual(["idle", "discarded"]));
});

test("a closed claim says who closed it, also in a store that did not", async () => {
  let miden = await open();
  const make = () => core.createClaim(miden, { from: alice, assetId: gold, amount: 1n });
  const [cancelled, claimed, takenBack] = [await make(), await make(), await make(), await make()];
  const endings = async () =>
    (await core.getClaims(miden, { accountId: alice })).map(({ closedBy }) => closedBy).reverse();
  expect(await endings()).toEqual([null, null, null, null]);

  await core.cancelClaim(miden, cancelled.noteId);
  // A cancel that is lost on its way must not be taken for what closed the claim.
  vi.spyOn(steps, "submit").mockRejectedValue(new Error("js api error"));
  await failure(core.cancelClaim(miden, claimed.noteId));
  vi.restoreAllMocks();
  await core.claim(miden, claimed.code, { accountId: bob });
  await core.claim(miden, takenBack.code, { accountId: alice });
  expect(await endings()).toEqual(["cancel", "claim", "claim", null]);

  // An earlier release kept no such record.
  await editStore(({ settings }) => ({
    settings: settings.filter(({ key }) => !key.includes("claim-ending")),
  }));
  miden = await open();
  expect(await endings()).toEqual(["cancel", "claim", "cancel", null]);
});

test("an offer made with addTag is listed for the store's other accounts", async () => {
  const miden = await open();
  const { tag, outputNoteIds } = await core.swap(miden, offer(1n, 1n, { addTag: true }));
  expect(await core.getNoteTags(miden)).toContain(tag);
  await eventually(async () => {
    await miden.sync();
    expect(await consumableIds(miden, bob)).toEqual(outputNoteIds);
  });
});
