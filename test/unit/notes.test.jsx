import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { snapshotSandbox } from "miden-hooks/testing";
import { describe, expect, test, vi } from "vitest";
import { BEARER_NOTE, noteScriptOf, pendingNoteIds } from "../drivers";
import {
  alice,
  bob,
  carol,
  closeAll,
  consumableIds,
  customNoteRequest,
  editStore,
  envelopeOf,
  eventually,
  failure,
  forget,
  funded,
  gate,
  gem,
  gold,
  mount,
  offer,
  open,
  pay,
  sdk,
  settle,
  steps,
  useGold,
} from "./support/app";

describe("late notes", () => {
  test.each([0, 30, 300])("a note delivered %i blocks late is consumed, and sync goes on", async (blocks) => {
    const { note, outputNoteIds } = await core.send(await open(), pay(5n, { returnNote: true }));
    const miden = await forget(outputNoteIds);
    if (blocks > 0) await core.mine(miden, blocks);
    const {
      client,
      chain: { transport },
    } = await miden.ready();
    const tag = note.metadata().tag().asU32();
    await transport.send({ header: envelopeOf(note).header, details: Uint8Array.of(1, 2, 3) }, tag);
    await client.sendPrivateNote(note);
    await miden.sync();
    await core.mine(miden);
    expect(await consumableIds(miden, carol)).toEqual(outputNoteIds);
    // It comes again while it is being consumed.
    await core.consume(miden, {
      accountId: carol,
      notes: outputNoteIds,
      onStage: (stage) => stage === "submitting" && client.sendPrivateNote(note),
    });
    await core.mine(miden);
    expect(await core.getBalance(miden, { accountId: carol, assetId: gold })).toBe(5n);
  });

  test("a note that was spent long ago does not come back as consumable", async () => {
    let miden = await open();
    const { note, outputNoteIds } = await core.send(miden, pay(5n, { returnNote: true }));
    await core.consume(miden, { accountId: carol, notes: outputNoteIds });
    await core.mine(miden, 2);
    miden = await forget(outputNoteIds);
    await (await miden.ready()).client.sendPrivateNote(note);
    await miden.sync();
    expect(await core.getNotes(miden, { status: "consumed" })).toHaveLength(3);
    expect(await consumableIds(miden, carol)).toEqual([]);
  });

  test("a file from before or after commit imports 10 blocks late, in any encoding, and twice", async () => {
    const app = await mount(() => ({ send: hooks.useSend().send, ...hooks.useExportNote() }));
    const held = gate("submit");
    const sending = app.send(pay(5n));
    await held.reached();
    const [noteId] = pendingNoteIds(await snapshotSandbox());
    const early = Buffer.from(await app.exportNote(noteId));
    held.release();
    await sending;
    const proven = Buffer.from(await app.exportNote(noteId));
    const sent = await core.exportNote(await forget([noteId], { keepSent: true }), noteId);
    const untagged = sdk.NoteFile.fromNoteDetails(sdk.NoteFile.deserialize(early).noteDetails()).serialize();

    const compact = await core.exportNote(await open(), noteId, { compact: true });
    expect(compact.length).toBeLessThan(500);

    let miden;
    const inputs = [
      compact,
      early,
      untagged,
      sent,
      proven.toString("base64"),
      early.toString("base64url"),
      ` 0x${proven.toString("hex").toUpperCase()}\n`,
      Buffer.from(`\uFEFF${early.toString("base64")}\r\n`, "utf16le"),
    ];
    // Here its block is the store's newest.
    for (const input of [early, untagged]) {
      miden = await forget([noteId]);
      await core.importNote(miden, input);
      expect(await consumableIds(miden, carol)).toEqual([noteId]);
    }
    for (const input of inputs) {
      miden = await forget([noteId]);
      await core.mine(miden, 10);
      expect([await core.importNote(miden, input), await core.importNote(miden, input)]).toEqual([
        noteId,
        noteId,
      ]);
      expect(await consumableIds(miden, carol)).toEqual([noteId]);
    }
    await core.consume(miden, { accountId: carol, notes: [noteId] });
    await core.importNote(miden, proven);
    await core.mine(miden);
    expect(await consumableIds(miden, carol)).toEqual([]);
    for (const input of ["", "not a note", proven.subarray(0, 99), null, new Uint8Array(3e6)]) {
      expect(await failure(core.importNote(miden, input))).toMatchObject({
        code: "INVALID_NOTE",
        field: "noteBytes",
      });
    }
  });

  test("a private note with a long attachment arrives though the page that sent it never saw its block", async () => {
    const attachment = [1n, 2n, 3n, 4n, 5n, 6n, 7n, 8n];
    let miden = await open();
    const outage = vi.spyOn(steps, "sync");
    const onStage = (stage) => stage === "submitting" && outage.mockRejectedValue(new Error("cut off"));
    const { outputNoteIds } = await core.send(miden, pay(5n, { attachment, onStage }));
    const file = await core.exportNote(miden, outputNoteIds[0]);
    await closeAll();
    outage.mockRestore();
    expect(await consumableIds(await open(), carol)).toEqual(outputNoteIds);

    miden = await forget(outputNoteIds, { keepSent: true });
    await core.importNote(miden, file);
    const app = await mount(() => hooks.useNoteStream({ accountId: carol }));
    await eventually(() => expect(app.notes).toMatchObject([{ id: outputNoteIds[0], attachment }]));
    await core.consume(miden, { accountId: carol, notes: outputNoteIds });
    expect(await core.getBalance(miden, { accountId: carol, assetId: gold })).toBe(5n);
  });

  test.each([
    ["public", undefined],
    ["private", undefined],
    ["private", [1, 2, 3, 4, 5]],
  ])(
    "a %s payment (attachment %j) reaches an account that the store takes up later",
    async (noteType, attachment) => {
      const wallet = { authScheme: "ecdsa", initSeed: new Uint8Array(32).fill(9) };
      const to = (await core.createWallet(await open(), wallet)).id().toString();
      await editStore(funded);
      const miden = await open();
      const { outputNoteIds } = await core.send(miden, pay(5n, { to, noteType, attachment }));
      await core.mine(miden, 2);
      await core.createWallet(miden, wallet);
      await core.rescanNotes(miden);
      expect(await consumableIds(miden, to)).toEqual(outputNoteIds);
    },
  );

  test("a rescan finds public notes that the store missed, and tags can be added and removed", async () => {
    const { outputNoteIds } = await core.send(await open(), pay(5n, { noteType: "public" }));
    await core.mine(await forget(outputNoteIds, { keepSent: true }), 3);
    const app = await mount(() => ({
      ...hooks.useRescanNotes(),
      tags: hooks.useNoteTags(),
      list: hooks.useNotes({ accountId: carol }),
    }));
    expect(await app.rescan({ fromBlock: 6 })).toMatchObject({ found: 0 });
    await app.rescan({ fromBlock: 5 });
    await eventually(() =>
      expect([app.progress, app.list.consumableNotes.length]).toEqual([{ block: 8, tip: 8, found: 1 }, 1]),
    );
    await app.tags.addTag("77");
    await eventually(() => expect(app.tags.tags).toContain(77));
    await app.tags.removeTag(77);
    await eventually(() => expect(app.tags.tags).not.toContain(77));
  });
});

test("a stream keeps what was handled and when it was first seen, across a reload", async () => {
  const useStream = () => ({
    stream: hooks.useNoteStream({ accountId: carol }),
    other: hooks.useNoteStream({ key: "other", amountFilter: (amount) => amount > 1n }),
  });
  let app = await mount(useStream);
  const miden = await open();
  await Promise.all([core.send(miden, pay(1n)), core.send(miden, pay(2n, { attachment: [7] }))]);
  await eventually(() => expect(app.stream.notes.map(({ amount }) => amount)).toEqual([1n, 2n]));
  const [first, second] = app.stream.notes;
  expect(app.stream.latest).toMatchObject({
    id: second.id,
    attachment: [7n, 0n, 0n, 0n],
    sender: hooks.toBech32AccountId(alice),
  });
  const { timestamp } = app.stream.snapshot();
  app.stream.markHandled(first.id);
  await eventually(() => expect(app.stream.notes).toHaveLength(1));
  await eventually(async () =>
    expect((await snapshotSandbox()).settings.map(({ key }) => key).join()).toContain(`default/${first.id}`),
  );
  await closeAll();

  const shown = new Set();
  app = await mount(() => {
    const streams = { ...useStream(), fresh: hooks.useNoteStream({ since: timestamp + 1 }) };
    for (const { id } of [...streams.stream.notes, ...streams.fresh.notes]) shown.add(id);
    return streams;
  });
  await eventually(() =>
    expect(app.stream.notes).toMatchObject([{ id: second.id, firstSeenAt: second.firstSeenAt }]),
  );
  expect([...shown]).toEqual([second.id]);
  app.stream.markAllHandled();
  await core.send(await open(), pay(3n));
  await eventually(() =>
    expect([app.stream, app.fresh, app.other].map(({ notes }) => notes.map(({ amount }) => amount))).toEqual([
      [3n],
      [3n],
      [2n, 3n],
    ]),
  );
});

describe("auto-consume", () => {
  test("over 20 syncs the good note is consumed once, and the bad one backs off and blocks nothing", async () => {
    const miden = await open();
    const [bad, good] = (
      await core.sendMany(miden, { from: alice, assetId: gold, recipients: [pay(1n), pay(20n)] })
    ).outputNoteIds;
    // A failure is also tried again in time. The clock stands still, so that only syncs count.
    vi.useFakeTimers({ toFake: ["Date"] });
    const badBytes = Buffer.from(bad.slice(2), "hex");
    const execute = steps.execute;
    let failures = 0;
    vi.spyOn(steps, "execute").mockImplementation(function (execution, keystore) {
      if (!Buffer.from(execution.request).includes(badBytes)) return execute.call(this, execution, keystore);
      failures++;
      return Promise.reject(new Error("this note always fails"));
    });
    const onConsumed = vi.fn();
    const app = await mount(
      () => ({ auto: hooks.useAutoConsume({ accountId: carol, onConsumed }), balance: useGold(carol) }),
      { strict: true },
    );
    await eventually(() => expect(app.balance.amount).toBe(20n));
    const backend = await miden.ready();
    await backend.lock(`auto-consume:${carol}`, async () => {});
    for (let round = 0; round < 20; round++) {
      await app.miden.sync();
      // An attempt holds this lock, so the next sync comes after it, however slow it is.
      await backend.lock(`auto-consume:${carol}`, async () => {});
    }
    expect(onConsumed.mock.calls).toEqual([[[good], expect.any(String)]]);
    // In the batch, alone, and then after 2, 4 and 8 more syncs.
    expect(failures).toBe(5);
    expect(app.auto.error.code).toBe("EXECUTION_FAILED");
  });

  test("two tabs consume a note once, and take neither an offer, a failing script nor a filtered note", async () => {
    const miden = await open();
    const offered = await core.swap(miden, offer(1n, 50n));
    for (const code of [noteScriptOf("push.0 assert"), BEARER_NOTE]) {
      await core.executeTransaction(miden, {
        accountId: alice,
        request: customNoteRequest(await core.compileNoteScript(miden, { code }), { to: bob }),
      });
    }
    await core.send(miden, pay(13n, { to: bob }));
    const onConsumed = vi.fn();
    const useTab = () => ({
      ...hooks.useAutoConsume({ accountId: bob, onConsumed, filter: ({ amount }) => amount !== 13n }),
      balance: useGold(bob),
      list: hooks.useNotes(),
    });
    const [first, second] = await Promise.all([mount(useTab), mount(useTab)]);
    await eventually(() =>
      expect([first.balance.amount, second.balance.amount, first.isConsuming, second.isConsuming]).toEqual([
        5n,
        5n,
        false,
        false,
      ]),
    );
    await settle();
    await (await miden.ready()).lock(`auto-consume:${bob}`, async () => {});
    expect(onConsumed).toHaveBeenCalledOnce();
    expect([first.error, second.error]).toEqual([null, null]);
    await eventually(() =>
      expect(first.list.consumableNoteSummaries.map(({ id }) => id)).toContain(offered.outputNoteIds[0]),
    );
    expect(await core.getBalance(miden, { accountId: bob, assetId: gem })).toBe(50n);
  });
});
