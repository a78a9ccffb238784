import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { File } from "node:buffer";
import { expect, test, vi } from "vitest";
import { COUNTER } from "../counter";
import {
  buildPackages,
  hashOf,
  OTHER_PARCEL_CODE,
  recipientOf,
  TALLY,
  TALLY_SLOT,
  tollAsset,
  loneWord,
  LINE,
} from "../drivers";

import { PARCEL, TOLL } from "../typed-notes";
import { alice, balance, bob, carol, eventually, failure, gold, mount, open, sdk } from "./support/app";

const parcel = hooks.defineNote(PARCEL);
const inputs = { seal: [1n, 2n, 3n, 2n ** 63n], owner: bob, count: 7n, open: true };

test("a note with every codec round-trips, look-alikes stay out, and its arguments unlock it", async () => {
  const app = await mount(() => ({
    stream: hooks.useNoteStream({ type: parcel }),
    all: hooks.useNoteStream(),
    ...hooks.useBatch(),
    ...hooks.useConsume(),
  }));
  const lookAlike = (changes, values) => ({
    type: hooks.defineNote({ ...PARCEL, ...changes }),
    to: carol,
    inputs: values,
    noteType: "public",
  });
  await app.batch({
    accountId: alice,
    notes: [
      { type: parcel, to: carol, inputs, assets: [{ assetId: gold, amount: 5n }] },
      lookAlike({ code: OTHER_PARCEL_CODE }, inputs),
      lookAlike({ inputs: { count: "felt" } }, { count: 7n }),
      lookAlike({ inputs: { ...PARCEL.inputs, open: "felt" } }, { ...inputs, open: 2n }),
    ],
  });
  await app.miden.sync();
  await eventually(() => expect(app.all.notes).toHaveLength(4));
  await eventually(() => expect(app.stream.notes).toMatchObject([{ inputs, amount: 5n }]));
  const [note] = app.stream.notes;
  expect(app.all.notes.find(({ id }) => id === note.id)).toMatchObject({
    scriptRoot: note.scriptRoot,
    inputs: [...inputs.seal, ...hooks.accountIdToFelts(bob).reverse(), 7n, 1n],
  });

  const take = (args) => app.consume({ accountId: carol, notes: [{ note, args }] });
  expect(await failure(take({ guess: 6, sure: true }))).toMatchObject({
    code: "EXECUTION_FAILED",
    message: expect.stringContaining("a wrong guess"),
  });
  const misspelt = await failure(take({ guess: -123456789, sure: true }));
  expect(misspelt).toMatchObject({ code: "INVALID_ARGUMENT", field: "notes[0].args.guess" });
  expect(misspelt.message).not.toContain("123456789");
  await take({ guess: 7, sure: true });
  expect(await balance(await open(), carol)).toBe(5n);
});

test("a script's own note is made from expectedNotes, and the guard holds it to maxOut", async () => {
  const miden = await open();
  const serialNumber = core.randomWord();
  const recipient = recipientOf(sdk, { serialNumber, payTo: carol });
  const {
    outputNoteIds: [note],
  } = await core.sendNote(miden, core.defineNote(TOLL), {
    from: bob,
    to: alice,
    noteType: "public",
    inputs: {
      recipient: [...recipient.digest().toU64s()],
      asset: tollAsset(gold, 3n),
    },
  });
  const notes = [{ note, expectedNotes: [{ to: carol, serialNumber }] }];
  expect(await failure(core.consume(miden, { accountId: alice, notes: [note] }))).toMatchObject({
    code: "EXECUTION_FAILED",
  });
  expect(await failure(core.consume(miden, { accountId: alice, notes, maxOut: [] }))).toMatchObject({
    code: "UNEXPECTED_EFFECT",
  });
  await core.consume(miden, { accountId: alice, notes });
  expect(await balance(miden)).toBe(97n);
});

test("a streamed note's inputs describe an expected note, also with an account of zero", async () => {
  const app = await mount(() => ({ stream: hooks.useNoteStream({ type: parcel }), ...hooks.useConsume() }));
  const miden = await open();
  const zeroed = { seal: "word", suffix: "felt", prefix: "felt", count: "felt", open: "bool" };
  const { owner, ...rest } = inputs;
  await core.sendNote(miden, core.defineNote({ ...PARCEL, inputs: zeroed }), {
    from: alice,
    to: carol,
    inputs: { ...rest, suffix: 0, prefix: 0 },
  });
  await app.miden.sync();
  await eventually(() => expect(app.stream.latest?.inputs.owner).toBe(null));
  const seen = app.stream.latest;
  expect(
    await failure(core.sendNote(miden, parcel, { from: owner, to: carol, inputs: seen.inputs })),
  ).toMatchObject({
    field: "inputs.owner",
  });

  // The toll makes its note by this digest, so it goes through only if the details are the very same.
  const serialNumber = core.randomWord();
  const script = await parcel.compile(miden);
  const recipient = recipientOf(sdk, { serialNumber, script, inputs: [...inputs.seal, 0n, 0n, 7n, 1n] });
  const { outputNoteIds } = await core.sendNote(miden, core.defineNote(TOLL), {
    from: bob,
    to: alice,
    noteType: "public",
    inputs: { recipient: [...recipient.digest().toU64s()], asset: tollAsset(gold, 3n) },
  });
  const expectedNotes = [{ ...seen, serialNumber }];
  await app.consume({ accountId: alice, notes: [{ note: outputNoteIds[0], expectedNotes }] });
  expect(await balance(miden)).toBe(97n);
});

test("bad definitions and notes are refused by field", async () => {
  const miden = await open();
  for (const [field, changes] of [
    ["inputs.count", { inputs: { count: "text" } }],
    ["inputs", { inputs: { 0: "felt" } }],
    ["args", { args: { a: "word", b: "felt" } }],
    ["package", { package: new Uint8Array() }],
    ["code", { code: undefined }],
  ])
    expect(() => core.defineNote({ ...PARCEL, ...changes })).toThrow(expect.objectContaining({ field }));
  for (const [field, changes] of [
    ["to", { to: undefined }],
    ["to", { tag: 5 }],
    ["to", { networkTarget: true }],
    ["inputs.open", { inputs: { ...inputs, open: undefined } }],
    ["inputs.extra", { inputs: { ...inputs, extra: 1 } }],
    ["assets[0].amount", { assets: [{ assetId: gold, amount: 0 }] }],
    ["assets", { assets: [{ assetId: gold, amount: 101 }] }],
  ])
    expect(
      await failure(core.sendNote(miden, parcel, { from: alice, to: carol, inputs, ...changes })),
    ).toMatchObject({ field });
  expect(await core.getActivity(miden, { accountId: alice })).toMatchObject({
    entries: [{ kind: "consume" }],
  });
});

test("a package's component is deployed and called, and a package's note changes its storage", async () => {
  const miden = await open();
  const { component, note } = await buildPackages(sdk, (await miden.ready()).client);
  const fetching = vi.fn(async () => new Response(component));
  vi.stubGlobal("fetch", fetching);
  const tally = core.defineContract({ ...TALLY, package: "/tally.masp" });
  const { accountId } = await core.deployContract(miden, tally, { auth: "none", storage: { total: 2 } });
  await core.writeContract(miden, tally, { accountId, procedure: "add", args: [3] });
  const raise = core.defineNote({ package: new File([note], "raise.masp"), inputs: { by: "felt" } });
  const { outputNoteIds: notes } = await core.sendNote(miden, raise, {
    from: alice,
    to: accountId,
    inputs: { by: 10 },
    noteType: "public",
  });
  await core.consume(miden, { accountId, notes });
  expect(await core.readContract(miden, tally, { accountId, procedure: "get_total" })).toBe(15n);
  expect(await core.readStorage(miden, { accountId, slot: TALLY_SLOT })).toEqual(loneWord(15n));
  expect(fetching).toHaveBeenCalledOnce();

  fetching.mockResolvedValue(new Response("", { status: 404 }));
  for (const [input, code, reason] of [
    [component.with(5, 4), "VERSION_MISMATCH", /format 4\.0\.0/],
    [new TextEncoder().encode("<!doctype html>"), "COMPILE_FAILED", /not a Miden package/],
    [new Uint8Array(), "COMPILE_FAILED", /not a Miden package/],
    [component.subarray(0, 200), "COMPILE_FAILED", /cut short/],
    [note, "COMPILE_FAILED", /holds a script/],
    ["/missing.masp", "COMPILE_FAILED", /404/],
    [5, "INVALID_ARGUMENT", /not bytes/],
  ])
    expect(await failure(core.compileComponent(miden, { package: input }))).toMatchObject({
      code,
      field: "package",
      message: expect.stringMatching(reason),
    });
  const wrong = core.defineContract({ ...TALLY, package: component, procedures: { total: {} } });
  expect(await failure(core.deployContract(miden, wrong))).toMatchObject({ field: "procedures.total" });
});

test("useStorage reads many keys, and the word helpers agree with the SDK", async () => {
  const miden = await open();
  const scores = [
    [alice, 4],
    [bob, 9],
  ];
  const { accountId } = await core.deployContract(miden, core.defineContract(COUNTER), {
    auth: "none",
    storage: { scores },
  });
  const keys = [bob, carol, alice].map((id) => [0n, 0n, ...core.accountIdToFelts(id).reverse()]);
  const app = await mount(() =>
    hooks.useStorage({ accountId, slot: `${COUNTER.namespace}::scores`, keys: [...keys] }),
  );
  await eventually(() => expect(app.values).toEqual([9n, 0n, 4n].map(loneWord)));

  const id = sdk.AccountId.fromHex(alice);
  expect(core.accountIdToFelts(core.toBech32AccountId(alice))).toEqual([
    id.prefix().asInt(),
    id.suffix().asInt(),
  ]);
  expect(core.accountIdFromFelts(...core.accountIdToFelts(alice))).toBe(alice);
  expect(() => core.accountIdFromFelts(1n, 1n)).toThrow(
    expect.objectContaining({ code: "INVALID_ACCOUNT_ID" }),
  );
  const word = core.randomWord();
  expect(core.randomWord()).not.toEqual(word);
  expect(core.hashWords([word])).toEqual(hashOf(sdk, word));
});

test("a procedure or note from Rust takes and gives a word first element first, and one from Assembly as before", async () => {
  const miden = await open();
  const { component, assembled, keeper } = await buildPackages(sdk, (await miden.ready()).client);
  const all = ["felt", "word", "bool", "accountId"];
  const shape = {
    ...TALLY,
    storage: { total: "word" },
    procedures: {
      keep: { args: ["word"] },
      kept: { returns: "word" },
      echo: { args: all, returns: all },
    },
  };
  const [rust, assembly] = [component, assembled].map((each) =>
    core.defineContract({ ...shape, package: each }),
  );
  const { accountId } = await core.deployContract(miden, rust, { auth: "none" });
  const read = (contract, access) => core.readContract(miden, contract, { accountId, ...access });
  const word = [11n, 12n, 13n, 14n];
  await core.writeContract(miden, rust, { accountId, procedure: "keep", args: [word] });
  expect(await read(rust, { slot: "total" })).toEqual(word);
  expect(await read(rust, { procedure: "kept" })).toEqual(word);
  // On 0.17 Assembly has a word's first element on top too.
  expect(await read(assembly, { procedure: "kept" })).toEqual(LINE === "0.13" ? word.toReversed() : word);
  const args = [7n, word, true, bob];
  for (const contract of [rust, assembly])
    expect(await read(contract, { procedure: "echo", args })).toEqual(args);

  const type = core.defineNote({ package: keeper, args: { value: "word" } });
  const sent = await core.sendNote(miden, type, { from: alice, to: accountId, noteType: "public" });
  const notes = [{ note: sent.outputNoteIds[0], type, args: { value: [1, 2, 3, 4] } }];
  await core.consume(miden, { accountId, notes });
  expect(await read(rust, { slot: "total" })).toEqual([1n, 2n, 3n, 4n]);
});
