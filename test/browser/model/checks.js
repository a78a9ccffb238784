/** What must hold after a restore, once the calls have ended, and once they have been repeated. */
import { expect } from "vitest";
import { eventually } from "../support/world";
import { importFile, SECRET, STORE, sum, TOTAL } from "./devices";

const EXPECTED =
  /^(OK|CUT_OFF|ABORTED|(ACCOUNT|VAULT)_LOCKED|SUBMISSION_UNKNOWN|TRANSACTION_(DISCARDED|REFUSED)|NOTE_(ALREADY_CONSUMED|NOT_FOUND|NOT_CONSUMABLE))$/;
/** A restore may take a session's wallet from under its call. */
const EXPECTED_OF_SESSIONS = /^(FUNDING_FAILED|TIMEOUT|ACCOUNT_NOT_FOUND)$/;

/** What a hook gives for an account, once it has been read again. */
async function readFor(tab, accountId, hook) {
  await tab.render({ accountId });
  await tab.call(`${hook}.refetch`);
  await tab.shows(`${hook}.error`, null);
  return tab.read(hook);
}

export async function claimsOf({ wallets }, tab) {
  const claims = [];
  for (const id of wallets) claims.push(...(await readFor(tab, id, "claims")).claims);
  return claims;
}

const holdingsOf = async (tab, id) =>
  (await readFor(tab, id, "balance")).amount + sum(await tab.call("tools.waitingAmounts", id));

/** No account but those in `leftOut` has gone, no open claim has, and the session's hook shows every wallet with funds. */
export function checkSight(model, tab, before, leftOut) {
  return eventually(async () => {
    const accounts = await tab.read("accounts.accounts");
    expect([...accounts, ...leftOut]).toEqual(expect.arrayContaining(before.accounts));
    const codes = (claims) => claims.map(({ code }) => code);
    expect(codes(await claimsOf(model, tab))).toEqual(
      expect.arrayContaining(codes(before.claims.filter(({ status }) => status === "open"))),
    );
    const { sessionAccountId, abandoned } = await tab.read("session");
    const addresses = [sessionAccountId ?? [], abandoned.map(({ accountId }) => accountId)].flat();
    const shown = await Promise.all(addresses.map((address) => tab.call("tools.hexOf", address)));
    for (const id of accounts.filter((each) => ![...model.wallets, ...shown].includes(each)))
      expect(await holdingsOf(tab, id), `${id} is neither current nor abandoned`).toBe(0n);
  });
}

async function settle({ tabs }) {
  for (const tab of tabs) await tab.shows("outbox.entries", []);
  for (const tab of tabs) await tab.call("miden.sync");
}

/** The auditor's view: the amounts of the notes on chain, and the amounts and ids of the spent ones. */
async function audit(model) {
  const { auditor, tabs } = model;
  await settle(model);
  await auditor.call("miden.sync");
  await auditor.call("rescan.rescan");
  const notes = await auditor.call("tools.allNotes");
  const listed = (await Promise.all(tabs.map((tab) => claimsOf(model, tab)))).flat();
  const claims = [];
  for (const code of new Set([...listed, ...model.codes].map((each) => each.code)))
    claims.push(await auditor.call("tools.getClaim", code));
  const real = claims.filter(({ status }) => status !== "pending");
  const amountOf = ({ assets }) => assets[0].amount;
  return {
    made: [...notes.map(({ amount }) => amount), ...real.map(amountOf)],
    spent: [
      ...notes.flatMap(({ amount, isSpent }) => (isSpent ? amount : [])),
      ...real.flatMap(({ status, noteId }) => (status === "closed" ? noteId : [])),
    ],
    inClaims: sum(real.filter(({ status }) => status === "open").map(amountOf)),
    statuses: new Map(
      (await Promise.all(tabs.map((tab) => tab.read("statuses"))))
        .flat()
        .sort(([, a], [, b]) => (a === "committed") - (b === "committed")),
    ),
  };
}

function checkDeed({ calls, deeds }, chain, deed) {
  const own = calls.filter((call) => call.deed === deed);
  const context = `${deed.options.idempotencyKey} was told ${own.map(({ code, outcome }) => `${code} (${outcome})`)}`;
  const times = deed.makes.map((amount) => chain.made.filter((each) => each === amount).length);
  expect([[0], [1], []], context).toContainEqual([...new Set(times)]);
  const isSpent = chain.spent.includes(deed.spends);
  if (own.some(({ code }) => code === "OK") && deed.spends) expect(isSpent, context).toBe(true);
  const mayHavePaid = (call) => call.outcome !== "unpaid";
  if (times.length === 0) {
    const rivals = calls.filter((call) => call.deed?.spends === deed.spends);
    if (isSpent) expect(rivals.some(mayHavePaid), context).toBe(true);
    const winners = deeds.filter((each) => rivals.some((call) => call.deed === each && call.code === "OK"));
    return expect(winners.length, context).toBeLessThan(2);
  }
  const isPaid = times[0] === 1;
  for (const { outcome, startedAt } of own) {
    if (outcome === "paid" || outcome === "partial") expect(isPaid, context).toBe(true);
    // Only a later call can have paid what this one calls unpaid.
    if (outcome === "unpaid" && isPaid)
      expect(
        own.some((call) => mayHavePaid(call) && call.endedAt > startedAt),
        context,
      ).toBe(true);
  }
}

/** The committed payments that a device knows from the owner to session wallets. */
async function fundingsOn({ wallets }, tab) {
  await readFor(tab, wallets[0], "activity");
  while (await tab.read("activity.hasMore")) await tab.call("activity.loadMore");
  return (await tab.read("activity.entries")).filter(
    ({ kind, status, assetsOut }) => kind === "send" && status === "committed" && assetsOut[0].amount > 1000n,
  );
}

export async function checkOutcomes(model) {
  const calls = await Promise.all(model.calls.map(({ ended }) => ended));
  const chain = await audit(model);
  for (const deed of model.deeds) checkDeed(model, chain, deed);
  for (const { tab, path, deed, code, outcome, message, funding, endedAt, ...ids } of calls) {
    const context = `${path} was told ${code} (${outcome}): ${message}`;
    if (deed || !EXPECTED_OF_SESSIONS.test(code)) expect(code, context).toMatch(EXPECTED);
    expect(["paid", "partial", "unknown", "unpaid"], context).toContain(outcome);
    // A restore may have taken a session wallet's transactions away.
    const isCommitted = (id) => (chain.statuses.get(id) ?? (deed ? "missing" : "committed")) === "committed";
    for (const id of [code === "OK" ? (ids.transactionId ?? []) : [], ids.transactionIds ?? []].flat())
      expect(isCommitted(id), context).toBe(true);
    if (outcome !== "unpaid") continue;
    expect(ids.transactionIds, context).toEqual([]);
    expect(chain.statuses.get(ids.transactionId), context).not.toBe("committed");
    if (funding) {
      const paid = (await fundingsOn(model, tab)).filter(({ time }) => time < endedAt);
      expect(
        paid.map(({ assetsOut }) => assetsOut[0].amount),
        context,
      ).not.toContain(funding);
    }
  }
  // A sweep empties a wallet, and a backup gives it to a second device: either may rightly fund it again.
  if (model.hasRestored || calls.some(({ path }) => path === "session.sweep")) return;
  for (const tab of model.tabs) {
    const funded = (await fundingsOn(model, tab)).map(({ counterparties }) => counterparties[0]);
    expect(funded, "a session was funded twice").toEqual([...new Set(funded)]);
  }
}

/** Gives a device the private wallet's last state, as its user would. */
async function handOver(model, to) {
  await settle(model);
  const from = model.tabs.find((tab) => tab !== to);
  await importFile(to, await from.call("files.exportAccount", model.wallets[1]));
}

async function finishSessions(model, tab) {
  await settle(model);
  const last = model.calls.findLast((call) => call.tab === tab && call.funding);
  const { step, isReady } = await tab.read("session");
  if ((last && last.code !== "OK") || (step !== "idle" && !isReady)) {
    await tab.call("session.initialize").catch(async (error) => {
      // Only a backup from the midst of a funding leaves a device unable to tell.
      if (error.code !== "TIMEOUT" || !model.hasRestored) throw error;
      await tab.shows("session.isFundingUnknown", true);
      await tab.call("session.topUp");
    });
    await tab.shows("session.isReady", true);
  }
  await settle(model);
  const { sessionAccountId, abandoned } = await tab.read("session");
  for (const accountId of [sessionAccountId ?? [], abandoned.map((each) => each.accountId)].flat())
    await tab.call("session.sweep", { accountId });
  await tab.shows("session", { balance: 0n, isSweepUnfinished: false, abandoned: [] });
}

/** With no more faults, each unfinished call is made again, and must complete. */
export async function finishAll(model) {
  for (const { tab, savedStoreId } of model.savedCopies) {
    const copy = await tab.call("files.exportStore", { ...SECRET, savedStoreId });
    await tab.call("files.importStore", copy, STORE, { ...SECRET, merge: true });
  }
  for (const deed of model.deeds) {
    if (model.calls.some((call) => call.deed === deed && call.code === "OK")) continue;
    await handOver(model, deed.tab);
    await deed.tab.call(deed.path, { ...deed.options, retryIfDiscarded: true }).catch((error) => {
      const hasRival = deed.makes.length === 0 && error.code === "NOTE_ALREADY_CONSUMED";
      if (!hasRival) throw new Error(`${deed.options.idempotencyKey}: ${error.code}: ${error.message}`);
    });
  }
  for (const tab of model.tabs) await finishSessions(model, tab);
}

/** Every deed is done once, nothing is listed as interrupted under its key, and both devices show all that is left. */
export async function checkFinished(model) {
  const { tabs, wallets, auditor, deeds, world } = model;
  const chain = await audit(model);
  for (const { makes, spends, options } of deeds) {
    const context = options.idempotencyKey;
    expect(chain.made.filter((amount) => makes.includes(amount)).length, context).toBe(makes.length);
    if (spends) expect(chain.spent, context).toContain(spends);
  }
  let left = TOTAL - chain.inClaims - sum(await auditor.call("tools.waitingAmounts", auditor.id));
  const paidKeys = deeds.flatMap(({ makes, options }) => (makes.length > 0 ? options.idempotencyKey : []));
  for (const tab of tabs) {
    await handOver(model, tab);
    await tab.call("interrupted.refetch");
    for (const { idempotencyKey } of await tab.read("interrupted.calls"))
      expect(paidKeys).not.toContain(idempotencyKey);
    await eventually(async () =>
      expect((await holdingsOf(tab, wallets[0])) + (await holdingsOf(tab, wallets[1]))).toBe(left),
    );
    for (const from of wallets)
      await tab.call("send.send", { from, to: auditor.id, assetId: world.assetId, amount: 1n });
    left -= 2n;
  }
}
