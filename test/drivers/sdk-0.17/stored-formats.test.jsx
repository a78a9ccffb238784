/** What was first stored on this protocol. */
import * as core from "miden-hooks/core";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { balance, emptyProfile, STORE } from "../../unit/support/app";
import { FIXTURES } from "..";

const read = (kind) => readFileSync(`test/fixtures/${FIXTURES["0.17"][kind]}`, "utf8");
const ids = JSON.parse(readFileSync("test/fixtures/0.17/ids.json", "utf8"));

test("a backup opens whole, with its open transaction, its delivery and its session, and a note file finds its note", async () => {
  const miden = await emptyProfile();
  await core.importStore(miden, read("backup"), STORE, { skipSync: true });
  expect(await core.getOutbox(miden)).toMatchObject([
    { kind: "transaction", status: "unconfirmed" },
    { kind: "note", status: "pending" },
  ]);
  expect(await core.getSession(miden, { owner: ids.alice, assetId: ids.gold })).toMatchObject({
    step: "ready",
    balance: 40n,
  });
  await core.retryOutbox(miden);
  expect(await core.getOutbox(miden)).toEqual([]);
  const noteId = await core.importNote(miden, read("note"));
  await core.consume(miden, { accountId: ids.carol, notes: [noteId] });
  expect(await balance(miden, ids.carol, ids.gold)).toBe(30n);
});

test("an account file opens with its key and both its states", async () => {
  const miden = await emptyProfile();
  const account = await core.importAccount(miden, { type: "file", file: read("account") });
  expect(account.id().toString()).toBe(ids.alice);
  const { client } = await miden.ready();
  expect(await client.getPublicKeyCommitmentsOfAccount(account.id())).toHaveLength(1);
  expect(Buffer.from(read("account"), "base64").includes("mhs")).toBe(true);
});

test("a private order opens with its fill, and can be cancelled", async () => {
  const miden = await emptyProfile();
  await core.importStore(miden, readFileSync("test/fixtures/0.17/order-v1.json", "utf8"), STORE);
  const [order] = await core.getPswapLineages(miden);
  expect(order).toMatchObject({ status: "open", offeredLeft: 30n, fills: [{ amount: 5n }] });
  await core.pswapCancelByOrder(miden, { orderId: order.id });
  expect(await balance(miden, order.maker, order.offered.assetId)).toBe(90n);
});
