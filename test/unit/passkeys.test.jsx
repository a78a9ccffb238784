/** Authenticators as their bug reports describe them. Chromium's own is in `test/browser/sandbox/vault.test.js`. */
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { editStore, eventually, failure, open } from "./support/app";

const bytes = (fill, length = 32) => new Uint8Array(length).fill(fill).buffer;
const random = () => crypto.getRandomValues(new Uint8Array(32));

/** Each passkey is `{ created, signedIn }`: the secret that it gives at creation, and a function for each sign-in. */
function authenticator(...planned) {
  const held = [];
  const answer = ({ id }, first) => ({
    rawId: Uint8Array.of(id).buffer,
    getClientExtensionResults: () => ({ prf: { enabled: true, results: first && { first } } }),
  });
  const credentials = {
    async create({ publicKey }) {
      held.push(Object.assign(planned.shift(), { id: held.length, rpId: publicKey.rp.id }));
      return answer(held.at(-1), held.at(-1).created);
    },
    async get({ publicKey: { rpId, allowCredentials } }) {
      const found = held.find(
        (each) => !each.isLost && each.rpId === rpId && allowCredentials.some(({ id }) => id[0] === each.id),
      );
      if (!found) throw new DOMException("no passkey", "NotAllowedError");
      return answer(found, found.signedIn());
    },
  };
  vi.stubGlobal("PublicKeyCredential", class {});
  vi.stubGlobal("navigator", { credentials });
  return held;
}
const sound = (fill) => ({ created: bytes(fill), signedIn: () => bytes(fill) });

async function expectOpens(miden) {
  await core.lockVault(miden);
  await core.unlockVault(miden, { passkey: true });
  expect((await core.getVault(miden)).status).toBe("unlocked");
}

test.each([
  ["gives no secret at sign-in", { created: bytes(1), signedIn: () => undefined }],
  ["gives another secret each time", { created: random(), signedIn: random }],
  ["gives an empty secret", { created: bytes(1, 0), signedIn: () => bytes(1, 0) }],
  ["gives 16 bytes", { created: bytes(1, 16), signedIn: () => bytes(1, 16) }],
  ["gives text", { created: "x".repeat(32), signedIn: () => "x".repeat(32) }],
  ["gives an array of no bytes", { created: Array(32).fill(null), signedIn: () => Array(32).fill(null) }],
])("a passkey that %s is no way in, and nothing is locked", async (_name, passkey) => {
  const miden = await open();
  authenticator(passkey);
  expect(await failure(core.protectVault(miden, { passkey: true }))).toMatchObject({
    code: "UNSUPPORTED",
    field: "passkey",
  });
  expect(await core.getVault(miden)).toEqual({ status: "none", ways: [] });
});

test.each([
  ["gives a plain array", { created: Array(32).fill(7), signedIn: () => Array(32).fill(7) }],
  ["gives its secret only at sign-in", { signedIn: () => bytes(7) }],
  ["gives another secret at creation", { created: bytes(1), signedIn: () => bytes(7) }],
])("a passkey that %s opens the vault", async (_name, passkey) => {
  const miden = await open();
  authenticator(passkey);
  await core.protectVault(miden, { passkey: true });
  await expectOpens(miden);
});

test("each passkey is asked under its own rpId, and one that has stopped working hides no other", async () => {
  const miden = await open();
  const held = authenticator(sound(1), sound(2), sound(3));
  for (const rpId of ["old.example", "app.example", "app.example"])
    await core.protectVault(miden, { passkey: { rpId } });
  held[0].isLost = true;
  await expectOpens(miden);
  held[1].signedIn = () => undefined;
  await expectOpens(miden);
  held[2].isLost = true;
  expect(await failure(expectOpens(miden))).toMatchObject({ code: "UNSUPPORTED", field: "passkey" });
});

test("the password stays until a passkey of the first release has been seen to open the vault", async () => {
  const held = authenticator(sound(1));
  await core.protectVault(await open(), { passkey: true, password: "secret" });
  const unproven = (value) =>
    new TextEncoder().encode(new TextDecoder().decode(value).replace('"isProven":true,', ""));
  await editStore(({ settings }) => ({
    settings: settings.map((row) =>
      row.key.includes("/vault-way/") ? { ...row, value: unproven(row.value) } : row,
    ),
  }));
  const miden = await open();
  await core.unlockVault(miden, { password: "secret" });
  const signedIn = vi.spyOn(held[0], "signedIn").mockReturnValueOnce(undefined);
  expect(await failure(core.removeVaultWay(miden, "password"))).toMatchObject({ field: "passkey" });
  await core.removeVaultWay(miden, "password");
  expect([signedIn.mock.calls.length, (await core.getVault(miden)).ways.length]).toEqual([2, 1]);
});

test("a second click while the prompt is open is told so, and the first goes on", async () => {
  const miden = await open();
  authenticator(sound(1));
  await core.protectVault(miden, { passkey: true });
  await core.lockVault(miden);
  const { get } = navigator.credentials;
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const prompt = vi
    .spyOn(navigator.credentials, "get")
    .mockRejectedValue(new DOMException("A request is already pending.", "OperationError"))
    .mockImplementationOnce((options) => answered.then(() => get(options)));
  const first = core.unlockVault(miden, { passkey: true });
  await eventually(() => expect(prompt).toHaveBeenCalled());
  const busy = { code: "OPERATION_BUSY", field: "passkey", message: expect.stringMatching(/open already/) };
  expect(await failure(core.unlockVault(miden, { passkey: true }))).toMatchObject(busy);
  answer();
  await first;
  expect((await core.getVault(miden)).status).toBe("unlocked");
  // Now the open prompt is one of the app's own.
  await core.lockVault(miden);
  expect(await failure(core.unlockVault(miden, { passkey: true }))).toMatchObject(busy);
});

test.each([
  ["127.0.0.1", "SecurityError", /IP address/],
  ["[::1]", "SecurityError", /IP address/],
  ["game.example", "SecurityError", /rpId/],
  ["game.example", "UnknownError", /refused \(.*No\./],
])("on %s, a %s is not blamed on PRF", async (hostname, name, cause) => {
  const miden = await open();
  authenticator();
  vi.stubGlobal("location", { hostname });
  vi.spyOn(navigator.credentials, "create").mockRejectedValue(new DOMException("No.", name));
  const { code, message } = await failure(core.protectVault(miden, { passkey: true }));
  expect([code, message, message.includes("PRF")]).toEqual([
    "UNSUPPORTED",
    expect.stringMatching(cause),
    false,
  ]);
});
