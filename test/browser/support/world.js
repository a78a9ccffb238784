import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, inject, vi } from "vitest";
import { LINE } from "../../../scripts/choice";
import { startChain } from "../../../scripts/local-node";
import { launchOptions } from "./chromium";
import { startRelay } from "./relay";

/** Whether the node has the public profile: the rules of the public networks. */
export const isPublic = process.env.CHAIN === "public";
export const onNode = isPublic || process.env.CHAIN === "node";
/** A private note's status when its call returns. A 0.17 transport takes it only after its block. */
export const ON_SUBMISSION = onNode && LINE === "0.17" ? "pending" : "delivered";
/** For tests that wait for a discard. Expiry adds its room for the proof to these blocks. */
export const QUICK_DISCARD = { discardAfterBlocks: 4 };

/** Under the public profile a discard alone takes a minute. */
const PATIENCE_MS = isPublic ? 180_000 : 60_000;

export const eventually = (check, timeout = PATIENCE_MS) => vi.waitFor(check, { timeout, interval: 100 });
export const failure = (promise) =>
  promise.then(
    () => expect.unreachable("it should have failed"),
    (error) => error,
  );

/** One page of the test app. `app/main.jsx` defines what can be called and read. */
export class Tab {
  constructor(world, page, setup) {
    Object.assign(this, { world, page, setup });
  }

  /** Loads the page, or reloads it. */
  async load(changes, { ready = true } = {}) {
    this.setup = { ...this.setup, ...changes, config: { ...this.setup.config, ...changes?.config } };
    await this.page.goto(this.setup.url ?? inject("appUrl"), { waitUntil: "commit" });
    await this.page.waitForFunction(() => window.render);
    await this.render();
    if (ready) await this.shows("miden.isReady", true);
    return this;
  }

  render(changes) {
    return this.page.evaluate((setup) => window.render(setup), Object.assign(this.setup, changes));
  }

  async call(path, ...args) {
    const { value, error } = await this.page.evaluate(
      ([path, args]) => window.call(path, args),
      [path, args],
    );
    if (error) throw Object.assign(new Error(error.message), error);
    return value;
  }

  read(path) {
    return this.page.evaluate((path) => window.read(path), path);
  }

  /** Waits until a hook's value on screen matches. The empty value of a query that is still loading does not count. */
  shows(path, value, timeout) {
    return eventually(async () => {
      const shown = await this.page.evaluate(
        (path) => ({ isLoading: window.isLoading(path), [path]: window.read(path) }),
        path,
      );
      expect(shown).toMatchObject({ isLoading: false, [path]: value });
    }, timeout);
  }

  /** Creates a wallet, and shows its balance and notes. */
  async newWallet(options) {
    const accountId = await this.call("createWallet.createWallet", { authScheme: "ecdsa", ...options });
    await this.render({ accountId });
    return accountId;
  }

  async collect(accountId, minCount = 1) {
    const notes = await this.call("waits.waitForConsumableNotes", {
      accountId,
      minCount,
      timeoutMs: PATIENCE_MS,
      intervalMs: 500,
    });
    await this.commit("consume.consume", { accountId, notes });
  }

  /** Runs a transaction and waits for its block. */
  async commit(path, options) {
    const result = await this.call(path, options);
    await this.call("waits.waitForCommit", result.txId, { timeoutMs: PATIENCE_MS, intervalMs: 300 });
    return result;
  }

  /** A second tab of the same profile. */
  another(setup) {
    return this.world.open(this.page.context(), this.setup).then((tab) => tab.load(setup));
  }
}

/** Genesis funds a wallet, on 0.13 a Falcon one. It pays an ECDSA one once, and that one pays everybody. */
async function openTeller(bank, chain) {
  const file = new Uint8Array(readFileSync(chain.fundedWallet));
  const from = await bank.call("importAccount.importAccount", { type: "file", file });
  await bank.render({ accountId: from });
  await bank.shows("account.assets", Array(3).fill({ symbol: expect.any(String) }));
  const tokens = Object.fromEntries(
    (await bank.read("account.assets")).map((each) => [each.symbol, each.assetId]),
  );
  const teller = await bank.newWallet();
  const send = Object.values(tokens).map((assetId) => ({ to: teller, assetId, amount: 900_000n }));
  await bank.commit("batch.batch", { accountId: from, send });
  await bank.collect(teller, 3);
  return { teller, tokens };
}

/**
 * A browser and a chain for one test file. `bank` owns the faucet `assetId`. On a node with a `fee` nobody can mint, so
 * there the bank's `teller` pays from the genesis `tokens`, and each user who is funded gets some MIDEN for fees too.
 */
export function setUpWorld({ slow, fee = 0, profile = {} } = {}) {
  if (isPublic) fee ||= 10;
  let browser;
  const uncaught = [];
  const world = {
    async open(context, setup) {
      const page = await context.newPage();
      page.on("pageerror", (error) => uncaught.push(error.stack || `${error.name}: ${error.message}`));
      return new Tab(world, page, setup);
    },

    /** A browser profile of its own. */
    async emptyProfile({ config, ...setup } = {}, options) {
      const chain = onNode
        ? { rpcUrl: world.rpc.url, noteTransportUrl: world.transport.url, prover: world.prover }
        : { rpcUrl: "sandbox" };
      const context = await browser.newContext();
      if (isPublic) await context.exposeFunction("invite", () => world.chain.invite(1)[0]);
      const tab = await world.open(context, {
        assetId: world.assetId,
        ...setup,
        config: { autoSyncInterval: 500, ...chain, ...config },
      });
      return tab.load({}, options);
    },

    /** Another user. The sandbox exists in one profile only, so there it is another tab. */
    user: (setup) =>
      onNode
        ? world.emptyProfile(setup)
        : world.bank.another({
            ...setup,
            config: { autoSyncInterval: 500, ...setup?.config },
          }),

    /** On the sandbox this starts a new chain. */
    async openBank() {
      await world.bank?.page.context().close();
      const direct = onNode && { rpcUrl: world.chain.rpcUrl, noteTransportUrl: world.chain.noteTransportUrl };
      world.bank = await world.emptyProfile({ config: { ...direct, autoSyncInterval: 0 } });
      if (fee && onNode) Object.assign(world, await openTeller(world.bank, world.chain));
      world.assetId = await world.newFaucet(world.bank, "GOLD");
      await world.bank.render({ assetId: world.assetId });
    },

    async newFaucet(tab, tokenSymbol) {
      if (world.tokens) return world.tokens[tokenSymbol];
      return tab.call("createFaucet.createFaucet", {
        tokenSymbol,
        decimals: 0,
        maxSupply: 10n ** 12n,
        storageMode: "public",
        authScheme: "ecdsa",
      });
    },

    /** The payments that let an account transact: none on a chain without fees. */
    feesFor: (to, amount = 10_000n) => (world.tokens ? [{ to, assetId: world.tokens.MIDEN, amount }] : []),

    async fund(tab, accountId, amount, faucetId = world.assetId) {
      const send = [
        ...(amount ? [{ to: accountId, assetId: faucetId, amount }] : []),
        ...world.feesFor(accountId),
      ];
      if (send.length === 0) return;
      if (world.teller) await world.bank.commit("batch.batch", { accountId: world.teller, send });
      else await world.bank.commit("mint.mint", { faucetId, targetAccountId: accountId, amount });
      await tab.collect(accountId, send.length);
    },

    async newUser(setup) {
      const tab = await world.user(setup);
      const id = setup?.signers ? await tab.read("miden.signerAccountId") : await tab.newWallet();
      await tab.render({ accountId: id });
      return Object.assign(tab, { id });
    },

    async fundedUser(amount, setup) {
      const tab = await world.newUser(setup);
      await world.fund(tab, tab.id, amount);
      return tab;
    },
  };

  beforeAll(async () => {
    browser = await chromium.launch(launchOptions());
    if (onNode) {
      world.chain = await startChain({ slow, fee, isPublic });
      if (LINE === "0.17") world.prover = "fast";
      world.rpc = await startRelay(world.chain.rpcUrl, profile);
      world.transport = await startRelay(world.chain.noteTransportUrl, profile);
    }
    await world.openBank();
  });
  afterEach(async ({ task }) => {
    if (onNode) [world.rpc.rules, world.transport.rules, world.rpc.upstream] = [{}, {}, world.chain.rpcUrl];
    if (onNode) world.rpc.profile = world.transport.profile = profile;
    const pages = task.suite?.name.endsWith("(shared)")
      ? []
      : browser.contexts().flatMap((context) => context.pages());
    for (const page of pages) if (page !== world.bank.page) await page.close();
    expect(uncaught.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    for (const relay of [world.rpc, world.transport]) relay?.close();
    await world.chain?.stop();
  });
  return world;
}
