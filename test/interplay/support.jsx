import * as core from "miden-hooks/core";
import { restoreSandbox, snapshotSandbox } from "miden-hooks/testing";
import { vi } from "vitest";
import { stringifyJson } from "../../src/values/json";
import { LINE } from "../drivers";
import { alice, closeAll, eventually, gold, pay, steps } from "../unit/support/app";

export * from "../unit/support/app";

/** The next submission never reaches the chain. */
export const loseNext = () => vi.spyOn(steps, "submit").mockRejectedValueOnce("js api error");

/** Starts `work`, and closes the page when it has come to a method of the real driver, with the disk as it was then. With `orEnd`, it may also end before. With `after`, the method runs first. */
export async function reloadAt(method, work, { skip = 0, once = async () => {}, orEnd, after } = {}) {
  let tables, fail, hasEnded;
  const original = steps[method];
  steps[method] = async function (...args) {
    if (skip-- > 0) return original.apply(this, args);
    if (after) await original.apply(this, args);
    await once();
    tables = await snapshotSandbox();
    return new Promise((_, reject) => (fail = reject));
  };
  const ended = work().catch(() => {});
  if (orEnd) void ended.then(() => (hasEnded = true));
  await eventually(() => hasEnded || tables.settings).finally(() => (steps[method] = original));
  const closing = closeAll();
  fail?.(new Error("the page has gone"));
  await Promise.all([closing, ended]);
  if (tables) await restoreSandbox(tables);
}

/** A backup as a node's store would make it: without a chain of its own, so that restoring it takes nothing back. */
export async function backupWithoutChain() {
  const { settings, ...tables } = await snapshotSandbox();
  return stringifyJson({ ...tables, settings: settings.filter(({ key }) => !key.includes("/sandbox-")) });
}

export const SESSION = { owner: alice, assetId: gold, pollIntervalMs: 100 };

/** The session's options with the `fund` of the docs. */
export function sessionOf(miden, amount, options) {
  const fund = vi.fn((to, { idempotencyKey }) => core.send(miden, pay(amount, { to, idempotencyKey })));
  return { ...SESSION, fund, ...options };
}

/** The seeds of a generated test. Where the sandbox makes real proofs, one has to do. */
export function seedsOf(count) {
  const length = Number(process.env.RUNS ?? (LINE === "0.13" ? 1 : count));
  return Array.from({ length }, (_, run) => Number(process.env.SEED ?? 1) + run);
}
