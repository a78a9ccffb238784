/** The SDK keeps one row for notes that differ only in their sender, tag or attachment. */
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { alice, bob, carol, consumableIds, gold, open, sdk } from "../../unit/support/app";
import { noteOf, sending } from "./objects";

test("a payment that a copy has displaced is found by a rescan once the copy is consumed", async () => {
  const miden = await open();
  const { outputNoteIds: notes } = await core.send(miden, {
    from: alice,
    to: bob,
    assetId: gold,
    amount: 5n,
  });
  await core.consume(miden, { accountId: bob, notes });
  const details = { payTo: carol, serialNumber: [0, 0, 0, 5], assets: [{ assetId: gold, amount: 5n }] };
  const ids = [];
  for (const from of [alice, bob]) {
    const note = noteOf(sdk, { from, to: carol, ...details });
    ids.push(note.id().toString());
    await core.executeTransaction(miden, { accountId: from, request: sending(sdk, [note]).build() });
  }
  for (const id of ids.reverse()) {
    expect(await consumableIds(miden, carol)).toEqual([id]);
    await core.consume(miden, { accountId: carol, notes: [id] });
    await core.rescanNotes(miden);
  }
  expect(await consumableIds(miden, carol)).toEqual([]);
  expect(await core.getBalance(miden, { accountId: carol, assetId: gold })).toBe(10n);
});
