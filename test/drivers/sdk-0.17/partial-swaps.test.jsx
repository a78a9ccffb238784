/** Consumed with no arguments, a partial swap fills itself in full from the account's vault. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { prepareNotes } from "../../strangers";
import {
  alice,
  balance,
  bob,
  consumableIds,
  eventually,
  failure,
  gem,
  gold,
  mount,
  open,
  sdk,
} from "../../unit/support/app";
import { noteOf } from "..";
import { orderRequest } from "./objects";

test("a stranger's partial swap under the account's own tag is costly, and nothing takes it unasked", async () => {
  const miden = await open();
  const { client } = await miden.ready();
  const { from, submit } = await prepareNotes({ sdk, core, miden }, [{ to: alice, carries: { amount: 1n } }]);
  const request = await orderRequest(sdk, client, from, [from, 1n], [gold, 80n]);
  const order = noteOf(sdk, { from, to: alice, like: request.expectedOutputOwnNotes()[0] });
  const orderId = order.id().toString();
  await submit([order]);
  await miden.sync();

  expect(await consumableIds(miden, alice)).toEqual([]);
  const notes = await core.getConsumableNotes(miden, { accountId: alice, includeCostly: true });
  expect(notes.map((note) => hooks.getNoteSummary(note))).toMatchObject([
    { id: orderId, cost: [{ assetId: gold, amount: 80n }] },
  ]);
  expect(await failure(core.consume(miden, { accountId: alice, notes, maxOut: [] }))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
  });

  await core.send(miden, { from: bob, to: alice, assetId: gem, amount: 5n });
  await mount(() => hooks.useAutoConsume({ accountId: alice }));
  await eventually(async () => expect(await balance(miden, alice, gem)).toBe(5n));
  await miden.sync();
  expect(await balance(miden)).toBe(100n);
  expect(await consumableIds(miden, alice, { includeCostly: true })).toEqual([orderId]);
});
