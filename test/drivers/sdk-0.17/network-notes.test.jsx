/** The sandbox takes network notes and their prices, and runs none. */
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { COUNTER, INCREMENT } from "../../counter";
import {
  alice,
  balance,
  bob,
  consumableIds,
  eventually,
  failure,
  gold,
  mount,
  open,
  steps,
} from "../../unit/support/app";
import { BEARER_NOTE } from "..";

const [counter, increment, bearer] = [
  core.defineContract(COUNTER),
  core.defineNote(INCREMENT),
  core.defineNote({ code: BEARER_NOTE }),
];

async function deploy(miden, networkNotes = [{ script: increment }, { script: bearer }]) {
  return (await core.deployContract(miden, counter, { networkNotes, wallet: true })).accountId;
}

test("a network note is sent once under its key and followed, and its sender can take it back only by asking", async () => {
  const miden = await open();
  const target = await deploy(miden);
  const app = await mount(() => ({
    ...hooks.useCreateNetworkNote(),
    auto: hooks.useAutoConsume({ accountId: alice }),
  }));
  const options = {
    accountId: alice,
    target,
    script: bearer,
    assetId: gold,
    amount: 7n,
    idempotencyKey: "k",
  };
  const { noteId, txId, note } = await app.createNetworkNote(options);
  expect([note.id().toString(), note.isNetworkNote()]).toEqual([noteId, true]);
  expect(await app.createNetworkNote(options)).toMatchObject({ noteId, txId });
  await app.miden.sync();
  await eventually(() => expect([app.status, app.noteStatus]).toEqual(["committed", "pending"]));
  expect([await balance(miden), await consumableIds(miden, alice)]).toEqual([93n, []]);

  await core.consume(miden, { accountId: alice, notes: [noteId] });
  await app.miden.sync();
  await eventually(() => expect(app.noteStatus).toBe("takenElsewhere"));
  expect(await balance(miden)).toBe(100n);
});

test("a compiled script takes its inputs as numbers, and an attachment beside the target", async () => {
  const miden = await open();
  const script = await increment.compile(miden);
  const target = await deploy(miden, [{ script }]);
  const { note } = await core.createNetworkNote(miden, {
    accountId: alice,
    target,
    script,
    inputs: [1],
    attachment: [7n],
  });
  expect(note.recipient().storage().items().map(String)).toEqual(["1"]);
  expect(hooks.readNoteAttachment(note).values[0]).toBe(7n);
});

test("networkTarget makes a payment or a typed note a network note, for an account that takes its script", async () => {
  const miden = await open();
  const [to, other] = [await deploy(miden, [{ script: increment }]), await deploy(miden)];
  const payment = { from: alice, assetId: gold, amount: 2n, networkTarget: true };
  const sent = [
    await core.send(miden, { ...payment, to }),
    await core.sendNote(miden, increment, {
      from: alice,
      to: other,
      inputs: { isWanted: true },
      networkTarget: true,
    }),
  ];
  for (const { outputNoteIds } of sent)
    expect(await core.getNetworkNote(miden, outputNoteIds[0])).toMatchObject({ status: "pending" });
  expect(await failure(core.sendNote(miden, bearer, { from: alice, to, networkTarget: true }))).toMatchObject(
    { field: "to" },
  );
});

test("what the node would never run is refused before it is executed", async () => {
  const miden = await open();
  const target = await deploy(miden, [{ script: increment }]);
  const executions = vi.spyOn(steps, "execute");
  const sending = { accountId: alice, target, script: increment, inputs: { isWanted: true } };
  for (const [changes, field] of [
    [{ script: bearer, inputs: {} }, "target"],
    [{ target: bob }, "target"],
    [
      { target: (await core.createWallet(miden, { storageMode: "public", authScheme: "ecdsa" })).id() },
      "target",
    ],
    [{ script: undefined }, "script"],
    [{ script: "text" }, "script"],
    [{ inputs: {} }, "inputs.isWanted"],
    [{ amount: 1n }, "assetId"],
    [{ assetId: gold, amount: 101n }, "amount"],
  ])
    expect(await failure(core.createNetworkNote(miden, { ...sending, ...changes }))).toMatchObject({ field });
  const networkNotes = [{ script: increment }];
  for (const [changes, field] of [
    [{ networkNotes: [] }, "networkNotes"],
    [{ networkNotes: [...networkNotes, ...networkNotes] }, "networkNotes[1].script"],
    [{ networkNotes: [{ script: increment, price: -1n }] }, "networkNotes[0].price"],
    [{ auth: "ecdsa" }, "auth"],
    [{ storageMode: "private" }, "storageMode"],
  ])
    expect(await failure(core.deployContract(miden, counter, { networkNotes, ...changes }))).toMatchObject({
      field,
    });
  expect(
    await failure(core.writeContract(miden, counter, { accountId: target, procedure: "increment_count" })),
  ).toMatchObject({ code: "UNSUPPORTED", field: "accountId" });
  expect(executions).not.toHaveBeenCalled();
});

test("a price above the usual is paid only if maxOut lists it", async () => {
  const miden = await open();
  const target = await deploy(miden, [{ script: bearer, price: 5n }]);
  expect(
    await failure(core.createNetworkNote(miden, { accountId: alice, target, script: bearer })),
  ).toMatchObject({
    code: "UNEXPECTED_EFFECT",
    field: "maxOut",
    message: expect.stringContaining("charges 5 of"),
  });
});

test("a bridge-out needs an address whose checksum holds, and a bridge", async () => {
  const miden = await open();
  const address = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed";
  const out = {
    from: alice,
    bridgeAccount: await deploy(miden),
    assetId: gold,
    amount: 1n,
    destinationNetwork: 0,
  };
  const refused = async (destinationAddress, changes) =>
    (await failure(core.bridge(miden, { ...out, destinationAddress, ...changes }))).field;
  for (const wrong of [
    address.replace("aA", "Aa"),
    address.replace(/d$/, "e"),
    address.slice(0, -1),
    `0x${"0".repeat(40)}`,
    alice,
    7,
  ])
    expect(await refused(wrong), wrong).toBe("destinationAddress");
  for (const right of [address, address.toLowerCase(), "0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359"])
    expect(await refused(right), right).toBe("bridgeAccount");
  for (const destinationNetwork of [-1, 2 ** 32, "0"])
    expect(await refused(address, { destinationNetwork })).toBe("destinationNetwork");
});
