import { expect, test, vi } from "vitest";
import { alice, balance, carol, gold, open, steps, sdk, settle } from "./support/app";

test("submitting a proof waits for the account's turn", async () => {
  const miden = await open();
  const backend = await miden.ready();
  const { client } = backend;
  const [from, to, asset] = [alice, carol, gold].map((id) => sdk.AccountId.fromHex(id));
  const result = await client.executeTransaction(
    from,
    await client.newSendTransactionRequest(from, to, asset, sdk.NoteType.Public, 10n),
  );
  const proof = await client.proveTransaction(result);
  const applied = vi.spyOn(steps, "apply");
  let submitting;
  await backend.lock(`account:${alice}`, async () => {
    submitting = client.submitProvenTransaction(proof, result);
    await settle();
    expect(applied).not.toHaveBeenCalled();
  });
  await submitting;
  expect(await balance(miden)).toBe(90n);
});
