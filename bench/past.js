import { newProfile, newWallet, visit } from "./harness.js";

/**
 * A closed profile whose wallet has consumed a note and made a public payment, which the bank has taken. `copy` then
 * runs in its page, to copy those rows until there are `total` transactions.
 */
export async function profileWithPast(site, config, bank, { total, copy, idempotencyKey }) {
  const profile = newProfile();
  const setup = await visit(site, profile, config);
  const from = await newWallet(setup, 1);
  const payment = { from, to: bank.address, assetId: bank.assetId, amount: 1n, noteType: "public" };
  await bank.pay(from);
  const notes = await setup.run(
    async (bench, payment) => {
      const notes = await bench.waitForConsumableNotes({ accountId: payment.from, timeoutMs: 60_000 });
      await bench.waitForCommit((await bench.consume.consume({ accountId: payment.from, notes })).txId);
      const { txId, outputNoteIds } = await bench.send.send(payment);
      await bench.waitForCommit(txId);
      return outputNoteIds;
    },
    { ...payment, idempotencyKey },
  );
  await bank.run(
    async (bench, notes) =>
      bench.waitForCommit((await bench.consume.consume({ accountId: bench.from, notes })).txId),
    notes,
  );
  await setup.run((bench) => bench.miden.sync());
  await setup.run(copy, total);
  await setup.close();
  return { profile, payment };
}
