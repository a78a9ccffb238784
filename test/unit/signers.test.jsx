import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { useState } from "react";
import { expect, test, vi } from "vitest";
import { consumeRequest, LINE } from "../drivers";
import {
  alice,
  eventually,
  failure,
  gold,
  keySigner,
  mount,
  open,
  pay,
  steps,
  useGold,
  sdk,
} from "./support/app";

test("a signer's failures are typed, nothing is submitted, and the next transaction works", async () => {
  const signer = keySigner();
  const miden = await open({ signTimeoutMs: 3_600_000 }, signer);
  const accountId = miden.status.getState().signerAccountId;
  const { outputNoteIds: notes } = await core.send(miden, pay(10n, { to: accountId }));
  const submissions = vi.spyOn(steps, "submit");
  const consume = (options) => core.consume(miden, { accountId, notes, ...options });

  for (const thrown of [{ code: 4001 }, "no", new Error("")]) {
    signer.signCb.mockRejectedValueOnce(thrown);
    expect(await failure(consume())).toMatchObject({ code: "SIGNER_REJECTED", cause: thrown });
  }
  for (const answer of [undefined, Uint8Array.of(9, 9)]) {
    signer.signCb.mockResolvedValueOnce(answer);
    expect(await failure(consume())).toMatchObject({ code: "SIGNER_REJECTED" });
  }
  signer.signCb.mockReturnValueOnce(new Promise(() => {}));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  // The hour passes only once a sync has got through during the wait.
  const onWaiting = (waitingOn) =>
    waitingOn === "signer" && miden.sync().then(() => vi.advanceTimersByTime(3_600_000));
  expect(await failure(consume({ onWaiting }))).toMatchObject({ code: "SIGNER_TIMEOUT" });
  vi.useRealTimers();
  expect(submissions).not.toHaveBeenCalled();

  signer.signCb.mockClear();
  await core.simulate(miden, {
    accountId,
    request: async (client) =>
      consumeRequest(sdk, client, { accountId, notes: [(await client.getInputNote(notes[0])).toNote()] }),
  });
  await consume();
  expect(signer.signCb).toHaveBeenCalledOnce();
  expect(await core.getBalance(miden, { accountId, assetId: gold })).toBe(10n);
});

test("a signer whose account is unknown leaves the store usable, and gets it once it is there", async () => {
  const seed = { initSeed: new Uint8Array(32).fill(5), authScheme: "ecdsa" };
  const importAccountId = (await core.createWallet(await open(), seed)).id().toString();
  await core.resetSandbox(await open());
  const signer = keySigner();
  const miden = await open({}, { ...signer, accountConfig: { ...signer.accountConfig, importAccountId } });
  expect(miden.status.getState()).toMatchObject({
    isReady: true,
    signerAccountId: null,
    error: { code: "ACCOUNT_NOT_FOUND" },
  });
  await core.createWallet(miden, seed);
  await miden.sync();
  await eventually(() =>
    expect(miden.status.getState()).toMatchObject({ signerAccountId: importAccountId, error: null }),
  );

  miden.setSigner(signer);
  await eventually(() =>
    expect([null, importAccountId]).not.toContain(miden.status.getState().signerAccountId),
  );
});

test("two quick clicks share one attempt, and a refusal leaves the old signer active", async () => {
  let refuse;
  // As the wallet's adapter does, it lets a second call succeed while the first is open.
  const connect = vi.fn(async () => {}).mockReturnValueOnce(new Promise((_, reject) => (refuse = reject)));
  const signers = [
    keySigner({ name: "old", disconnect: vi.fn(async () => {}) }),
    keySigner({ name: "new", isConnected: false, connect }),
  ];
  const Above = ({ children }) => (
    <hooks.MultiSignerProvider>
      {signers.map((signer) => (
        <hooks.SignerContext.Provider key={signer.name} value={signer}>
          <hooks.SignerSlot />
        </hooks.SignerContext.Provider>
      ))}
      {children}
    </hooks.MultiSignerProvider>
  );
  const app = await mount(hooks.useMultiSigner, { Above });
  await app.connectSigner("old");
  await eventually(() => expect(app.activeSigner?.name).toBe("old"));
  const clicks = Promise.allSettled([app.connectSigner("new"), app.connectSigner("new")]);
  refuse(new Error("NOT_GRANTED"));
  expect((await clicks).map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(app.activeSigner.name).toBe("old");
  expect(signers[0].disconnect).not.toHaveBeenCalled();
});

test("a signer that stores keys is given new ones, and lends them for an export", async () => {
  const keys = new Map();
  const signer = keySigner({
    insertKeyCb: (key, secret) => keys.set(String(key), secret),
    getKeyCb: async (key) => keys.get(String(key)),
  });
  const miden = await open({}, signer);
  const wallet = await core.createWallet(miden, { authScheme: "ecdsa" });
  const [secret] = [...keys.values()].map((bytes) => Buffer.from(bytes));
  expect(await core.exportStore(miden)).not.toContain(secret.toString("hex"));
  // A 0.17 file has a field for the scheme, where a key has its first byte.
  const inFile = secret.subarray(LINE === "0.13" ? 0 : 1);
  expect(Buffer.from(await core.exportAccount(miden, wallet)).includes(inFile)).toBe(true);
});

test("MultiSignerProvider starts without a signer, switches, and keeps reads alive after a disconnect", async () => {
  const signers = ["A", "B"].map((name) => keySigner({ name, storeName: name }));
  function Slot({ signer }) {
    const [isConnected, setConnected] = useState(false);
    const [value] = useState(() => ({
      ...signer,
      connect: async () => setConnected(true),
      disconnect: async () => setConnected(false),
    }));
    return (
      <hooks.SignerContext.Provider value={{ ...value, isConnected }}>
        <hooks.SignerSlot />
      </hooks.SignerContext.Provider>
    );
  }
  const slots = signers.map((signer) => <Slot key={signer.name} signer={signer} />);
  const Above = ({ children }) => (
    <hooks.MultiSignerProvider>
      {slots}
      {children}
    </hooks.MultiSignerProvider>
  );
  const app = await mount(
    () => ({ multi: hooks.useMultiSigner(), sending: hooks.useSend(), balance: useGold(alice) }),
    { Above, strict: true },
  );
  expect(app.miden).toMatchObject({ signerConnected: null, signerAccountId: null });
  expect(app.multi.signers.map(({ name }) => name)).toEqual(["A", "B"]);
  expect(await failure(app.multi.connectSigner("C"))).toMatchObject({ field: "name" });

  await app.multi.connectSigner("A");
  await eventually(() => expect(app.miden.signerAccountId).toMatch(/^0x/));
  const first = app.miden.signerAccountId;
  await eventually(() => expect(app.balance.amount).toBe(100n));
  await app.sending.send(pay(1n, { to: first }));
  await eventually(() => expect(app.balance.amount).toBe(99n));
  await app.multi.connectSigner("B");
  await eventually(() => expect([null, first]).not.toContain(app.miden.signerAccountId));
  expect(app.sending.result).toBeNull();
  expect(app.multi.signers.map(({ isConnected }) => isConnected)).toEqual([false, true]);

  await app.multi.disconnectSigner();
  await eventually(() =>
    expect([app.miden.signerConnected, app.multi.activeSigner, app.balance.amount]).toEqual([
      false,
      null,
      99n,
    ]),
  );
  expect(await failure(app.sending.send(pay(1n, { from: app.miden.signerAccountId })))).toMatchObject({
    code: "SIGNER_DISCONNECTED",
  });
});
