import { expect, test, vi } from "vitest";
import { METHODS } from "../../src/core/client/methods";
import { alice, balance, carol, gold, open, rawClient, sdk, settle } from "./support/app";

test("the table of methods is the SDK's, and the client has all that it does not hide", async () => {
  const { client } = await (await open()).ready();
  const names = Object.getOwnPropertyNames(rawClient).filter((name) => !/^(constructor|__)/.test(name));
  expect(Object.keys(METHODS).sort()).toEqual(names.sort());
  expect(names.filter((name) => typeof client[name] !== "function")).toEqual([
    "createClient",
    "createClientWithExternalKeystore",
    "createMockClient",
  ]);
});

test("submitting a proof waits for the account's turn", async () => {
  const miden = await open();
  const backend = await miden.ready();
  const { client } = backend;
  const [from, to, asset] = [alice, carol, gold].map((id) => sdk.AccountId.fromHex(id));
  const result = await client.executeTransaction(
    from,
    client.newSendTransactionRequest(from, to, asset, sdk.NoteType.Public, 10n),
  );
  const proof = await client.proveTransaction(result);
  const applied = vi.spyOn(rawClient, "applyTransaction");
  let submitting;
  await backend.lock(`account:${alice}`, async () => {
    submitting = client.submitProvenTransaction(proof, result);
    await settle();
    expect(applied).not.toHaveBeenCalled();
  });
  await submitting;
  expect(await balance(miden)).toBe(90n);
});
