/** This SDK cannot store an account with two equal maps. */
import * as core from "miden-hooks/core";
import { expect, test } from "vitest";
import { COUNTER } from "../../counter";
import { alice, failure, gold, mount, open, pay, sdk } from "../../unit/support/app";
import { useTools } from "../../unit/support/views";

test("equal maps among a component's slots are refused with the reason", async () => {
  const app = await mount(useTools);
  const twins = ["a::b", "a::c"].map((name) => ({ name, entries: [[1, 2]] }));
  expect(await failure(app.component({ code: COUNTER.code, slots: twins }))).toMatchObject({
    code: "DUPLICATE_STORAGE_MAP",
    field: "slots[1]",
  });
});

test("an account with equal maps is refused, and one that got into the store blocks nothing else", async () => {
  const miden = await open();
  const {
    client,
    store: { connection },
    changes,
  } = await miden.ready();
  const map = new sdk.StorageMap();
  map.insert(
    new sdk.Word(BigUint64Array.of(1n, 0n, 0n, 0n)),
    new sdk.Word(BigUint64Array.of(2n, 0n, 0n, 0n)),
  );
  const slots = ["a::b", "a::c"].map((name) => sdk.StorageSlot.map(name, map));
  const { account } = new sdk.AccountBuilder(new Uint8Array(32))
    .storageMode(sdk.AccountStorageMode.public())
    .withComponent(await core.compileComponent(miden, { code: COUNTER.code, slots }))
    .withNoAuthComponent()
    .build();
  expect(await failure(client.newAccount(account, false))).toMatchObject({
    code: "DUPLICATE_STORAGE_MAP",
    field: "account",
  });

  // As a sync would store it, after someone else's transaction.
  await connection.withStore((raw) => raw.newAccount(account, false));
  await changes.publish();
  expect(await failure(core.getAccount(miden, account))).toMatchObject({ code: "DUPLICATE_STORAGE_MAP" });
  await core.send(miden, pay(1n));
  await core.importStore(miden, await core.exportStore(miden), client.storeIdentifier());
  expect(await core.getBalance(miden, { accountId: alice, assetId: gold })).toBe(99n);
});
