import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { balance, failure, open, pay } from "../../unit/support/app";

test("a prover of the app's own is neither loaded nor asked, and the error says why", async () => {
  const prover = { name: "mine", prove: vi.fn(), preload: vi.fn(), warmUp: vi.fn() };
  const miden = await open({ prover });
  expect(await failure(core.send(miden, pay(7n)))).toMatchObject({
    code: "UNSUPPORTED",
    message: expect.stringContaining("SDK 0.17"),
  });
  expect([prover.prove, prover.preload, prover.warmUp].flatMap(({ mock }) => mock.calls)).toEqual([]);
  expect(await balance(miden)).toBe(100n);
});
