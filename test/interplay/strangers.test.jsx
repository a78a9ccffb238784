/** Generated scripts against the paths that consume without being asked. `RUNS` is the number of seeds, from `SEED` on. */
import fc from "fast-check";
import * as core from "miden-hooks/core";
import { expect, onTestFinished, test } from "vitest";
import { COUNTER } from "../counter";
import { prepareNotes, strangersSpec } from "../strangers";
import {
  alice,
  balance,
  eventually,
  gold,
  open,
  pay,
  sdk,
  seedsOf,
  SESSION,
  sessionOf,
  settle,
} from "./support";

const counter = core.defineContract(COUNTER);

test.each(seedsOf(8))(
  "seed %i: no script lowers a balance on an automatic path, and the honest payment arrives",
  async (seed) => {
    const [specs] = fc.sample(fc.array(strangersSpec(fc), { minLength: 3, maxLength: 3 }), {
      seed,
      numRuns: 1,
      unbiased: true,
    });
    const miden = await open();
    const isSession = seed % 2 === 0;
    if (isSession) await core.initializeSession(miden, sessionOf(miden, 40n));
    const to = isSession
      ? (await core.getSession(miden, SESSION)).current.accountId
      : (await core.deployContract(miden, counter, { wallet: true })).accountId;
    if (!isSession) await core.internalTransfer(miden, pay(40n, { to }));

    // Each passes for harmless until the honest payment has raised the balance.
    const aimed = specs.map((each) => ({
      ...each,
      to,
      balance: 40n,
      assetId: gold,
      carries: { amount: 1n },
    }));
    await (await prepareNotes({ sdk, core, miden }, aimed)).submit();
    await core.send(miden, pay(10n, { to }));
    await miden.sync();

    if (isSession) {
      await core.sweepSession(miden, SESSION);
      return expect(await balance(miden, alice)).toBe(100n);
    }
    onTestFinished(core.autoConsume(miden, { accountId: to }));
    await eventually(async () => expect(await balance(miden, to)).toBe(50n));
    await miden.sync();
    await settle();
    const records = (await core.getTransactions(miden)).filter(
      (record) => record.accountId().toString() === to,
    );
    expect([
      await balance(miden, to),
      await core.readContract(miden, counter, { accountId: to, procedure: "get_count" }),
      records.flatMap((record) => record.outputNotes().notes()),
    ]).toEqual([50n, 0n, []]);
  },
);
