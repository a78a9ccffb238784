/** The sandbox has no allowlist, so its store is given one. `rules.public.test.js` has the node's own. */
import * as core from "miden-hooks/core";
import { expect, test, vi } from "vitest";
import { alice, balance, failure, gold, open, pay, steps } from "../../unit/support/app";

async function withAllowlist(invite) {
  const miden = await open({ invite });
  const { network, facts } = (await miden.ready()).chain;
  const to = (await core.createWallet(miden, { authScheme: "ecdsa" })).id().toString();
  const admitted = new Set();
  vi.spyOn(network, "admits").mockImplementation(async (id) => admitted.has(id));
  const register = vi.spyOn(network, "register").mockImplementation(async (id) => void admitted.add(id));
  facts.isShared = true;
  return { miden, to, register };
}

test.each([
  ["is missing", undefined],
  ["gives nothing", () => ""],
  ["throws", () => Promise.reject(new Error("sold out"))],
])("where invite %s, nothing is paid to a new account", async (_case, invite) => {
  const { miden, to } = await withAllowlist(invite);
  const executions = vi.spyOn(steps, "execute");
  expect(await failure(core.send(miden, pay(1n, { to })))).toMatchObject({
    code: "NOT_REGISTERED",
    outcome: "unpaid",
  });
  expect(executions).not.toHaveBeenCalled();
});

test("an account uses one code, although the reply to its registration is lost", async () => {
  const invite = vi.fn(async () => " code\n");
  const { miden, to, register } = await withAllowlist(invite);
  const real = register.getMockImplementation();
  register.mockImplementation((id) => real(id).then(() => Promise.reject(new Error("js api error"))));
  await core.internalTransfer(miden, pay(3n, { to }));
  expect([invite.mock.calls, register.mock.calls]).toEqual([[[to]], [[to, "code"]]]);
  expect([await balance(miden, alice, gold), await balance(miden, to)]).toEqual([97n, 3n]);
});

test("a call that waits for its code can be aborted", async () => {
  const stopper = new AbortController();
  const { miden, to } = await withAllowlist(() => new Promise(() => stopper.abort()));
  expect(await failure(core.send(miden, pay(1n, { to, signal: stopper.signal })))).toMatchObject({
    code: "ABORTED",
  });
});
