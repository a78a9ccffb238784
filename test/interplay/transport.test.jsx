/** A transport that strangers fill, that answers in pages, and that refuses without a word. */
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { lockName } from "../../src/core/runtime/locks";
import { withLock } from "../../src/platform/locks";
import { formats } from "../../src/drivers";
import { envelopeOf } from "../unit/support/sdk";
import { journal } from "../../src/core/journal/journal";
import {
  alice,
  carol,
  consumableIds,
  customNoteRequest,
  eventually,
  forget,
  open,
  pay,
  STORE,
} from "./support";
import { BEARER_NOTE, serveTransport, LINE } from "../drivers";

const JUNK_TAG = 77;

/** Payments to Carol that are on chain, in a store that knows nothing of them. */
async function unknownPayments(count) {
  const recipients = Array.from({ length: count }, () => pay(1n));
  let miden = await open();
  const posted = vi.spyOn((await miden.ready()).chain.transport, "send");
  const { outputNoteIds: ids } = await core.sendMany(miden, { ...pay(), recipients });
  const notes = posted.mock.calls.map(([envelope, tag]) => ({ ...envelope, tag }));
  miden = await forget(ids);
  await core.addNoteTag(miden, JUNK_TAG);
  const arrive = () =>
    eventually(async () => {
      await miden.sync();
      expect((await consumableIds(miden, carol)).toSorted()).toEqual(ids.toSorted());
    });
  return { miden, ids, notes, arrive };
}

test("no payment is skipped where replies are pages, and one fetch soon serves all tags again", async () => {
  const { miden, notes, arrive } = await unknownPayments(3);
  const transport = await serveTransport(miden, 5);
  for (const note of notes) {
    transport.junk(note.tag, 7, 10);
    transport.notes.push(note);
  }
  // The newest cursor belongs to another tag.
  transport.junk(JUNK_TAG, 1, 10);
  await arrive();
  await eventually(async () => {
    transport.fetches.length = 0;
    await miden.sync();
    expect(transport.fetches).toHaveLength(1);
  });
});

test.for([
  ["never ends", 500_000, () => new Promise(() => {})],
  ["is cut off", 10, () => Promise.reject()],
])("a tag whose reply %s holds up no other", async ([, size, fault]) => {
  const { miden, notes, arrive } = await unknownPayments(2);
  const transport = await serveTransport(miden);
  transport.junk(JUNK_TAG, 4, size);
  transport.beforeEnd = (tags) => tags.includes(JUNK_TAG) && fault();
  transport.notes.push(...notes);
  await arrive();
});

test("a note that the transport has is found on a later page after a lost reply", async () => {
  const miden = await open();
  const transport = await serveTransport(miden, 2);
  const { note } = await core.send(miden, pay(1n, { returnNote: true }));
  const [envelope, tag] = [envelopeOf(note), note.metadata().tag().asU32()];
  const posted = transport.notes.splice(0);
  transport.junk(tag, 5, 10);
  transport.notes.push(...posted);
  transport.accepts = () => false;
  await expect((await miden.ready()).chain.transport.send(envelope, tag)).resolves.toBeUndefined();
});

test("a large note that is refused without a reason becomes a hand-over, and is fetched again once it is taken", async () => {
  const miden = await open();
  const transport = await serveTransport(miden);
  transport.accepts = () => false;
  const pushes = Array.from(
    { length: LINE === "0.13" ? 800 : 4000 },
    (_, at) => `push.${2 ** 40 + at} drop`,
  ).join(" ");
  const code = BEARER_NOTE.replace("dropw", `dropw push.0 if.true ${pushes} end`);
  const request = customNoteRequest(await core.compileNoteScript(miden, { code }), { isPrivate: true });
  const large = await core.executeTransaction(miden, { accountId: alice, request, privateNoteTarget: carol });
  const small = await core.send(miden, pay(1n));
  for (let round = 0; round < 3; round++) await core.retryOutbox(miden);
  expect(await core.getOutbox(miden)).toMatchObject([
    { transactionId: large.transactionId, status: "handover" },
    { transactionId: small.transactionId, status: "pending" },
  ]);
  transport.accepts = () => true;
  await core.retryOutbox(miden);
  expect(await core.getOutbox(miden)).toEqual([]);

  // The envelope is too large to keep, so it is fetched again, and slowly.
  const { notes } = transport;
  expect(notes[0].details.length).toSatisfy((size) => size > 2 ** 15 && size < 2 ** 18);
  const ids = [...large.outputNoteIds, ...small.outputNoteIds];
  const payee = await forget(ids);
  const slow = Object.assign(await serveTransport(payee), { notes });
  let release;
  const held = new Promise((resolve) => (release = resolve));
  slow.beforeEnd = (tags) => tags.length === 1 && held;
  const has = async (id) => !!(await (await payee.ready()).ledger.noteStatus(id));
  await payee.sync();
  await eventually(async () => expect(await has(ids[1])).toBe(true));
  expect(await has(ids[0])).toBe(false);
  release();
  await eventually(async () => expect(await has(ids[0])).toBe(true));
});

test("the notes of a transaction that is accepted in the middle of a round go out in their order", async () => {
  const miden = await open();
  const { store } = await miden.ready();
  const posted = vi.spyOn(store.chain.transport, "send").mockRejectedValue(new Error("down"));
  // No retry falls due by itself.
  vi.useFakeTimers({ toFake: ["Date"] });
  const { outputNoteIds } = await core.sendMany(miden, { ...pay(), recipients: [pay(1n), pay(2n)] });
  await withLock(lockName(STORE, "delivery"), async () => {
    posted.mockReset();
    vi.setSystemTime(Date.now() + 60_000);
    vi.spyOn(journal, "get").mockResolvedValueOnce({ state: "sending" });
  });
  await eventually(async () => {
    await core.retryOutbox(miden);
    expect(posted.mock.calls).toHaveLength(2);
  });
  expect(posted.mock.calls.map(([envelope]) => formats().readEnvelope(envelope).id)).toEqual(outputNoteIds);
});
