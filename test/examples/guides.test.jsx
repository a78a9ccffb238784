/** The start page and the guides, as their text says to try them. */
import { fireEvent, screen } from "@testing-library/react";
import * as hooks from "miden-hooks";
import * as core from "miden-hooks/core";
import { Blob, File } from "node:buffer";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { startWebDav } from "../browser/support/webdav";
import { withoutAccount } from "../drivers";
import { examplesOf, PAGES } from "../manual";
import {
  alice,
  balance,
  bob,
  carol,
  click,
  closeAll,
  editStore,
  emptyProfile,
  eventually,
  failure,
  gate,
  gem,
  gold,
  lacks,
  load,
  on,
  open,
  pay,
  SANDBOX,
  sees,
  show,
  showAlone,
  steps,
  type,
} from "./support";

const { Wallet } = await load("Wallet.tsx");
const wallets = Object.entries({ Alice: alice, Bob: bob, Carol: carol }).map(([name, accountId]) => (
  <Wallet key={name} name={name} accountId={accountId} assetId={gold} />
));
const region = (name, element) => <section aria-label={name}>{element}</section>;
const addressIn = (name) => /mtst1\w+(?=Pay)/.exec(screen.getByRole("region", { name }).textContent)[0];

async function payFrom(name, to, amount) {
  await on(name).type("Address", to);
  await on(name).type("Amount", amount);
  await on(name).click("Pay");
}

test("every file of the guides is run here, or in a fresh app by the package's tests", () => {
  const files = examplesOf(...PAGES);
  const tests = ["guides", "hooks"]
    .map((name) => readFileSync(`test/examples/${name}.test.jsx`, "utf8"))
    .join();
  const used = new Set([...tests.matchAll(/load\("(.*?)"\)/g)].map(([, name]) => `src/${name}`));
  for (const path of used)
    for (const [, name] of files[path].matchAll(/from "\.\/([\w.]+)/g))
      used.add([name, `${name}.ts`, `${name}.tsx`].map((each) => `src/${each}`).find((each) => files[each]));
  const inApps = Object.keys(examplesOf("README.md", "docs/guides/nextjs.md"));
  const rest = Object.keys(files).filter((path) => !used.has(path) && !path.includes(".example."));
  expect(rest.sort()).toEqual([...inApps, "src/Wallet.test.tsx", "vite.config.ts"].sort());
});

test("start: it mints, pays, refuses mistakes and survives a reload", async () => {
  await emptyProfile();
  const { default: App } = await load("App.tsx");
  showAlone(<App />);
  await click("Create accounts");
  await click("Create accounts");
  await click("Mint 100 GOLD");
  await sees("Alice has 100 GOLD");
  const address = addressIn("Bob");
  await payFrom("Alice", address, "12.5");
  await sees(/Alice has 87.5 GOLD.*committed.*Bob has 12.5 GOLD/);
  await payFrom("Alice", address, "500");
  await sees("500 GOLD is more than the balance of 87.5 GOLD.");
  await payFrom(
    "Alice",
    address.replace(/.$/, (last) => (last === "q" ? "p" : "q")),
    "1",
  );
  await on("Alice").sees(/address/);
  await closeAll();
  showAlone(<App />);
  await sees(/Alice has 87.5 GOLD.*Bob has 12.5 GOLD/);
  expect(await core.getAccounts(await open())).toHaveLength(4);
});

test("payments: one is accepted, and another recalled", async () => {
  const { PayWithRecall, Inbox, History } = await load("Payments.tsx");
  const { Clock } = await load("useSandbox.example.tsx");
  show(
    <>
      <PayWithRecall from={alice} to={bob} assetId={gold} />
      {region("Bob", <Inbox accountId={bob} />)}
      {region("Alice", <Inbox accountId={alice} />)}
      <History accountId={alice} />
      <Clock />
    </>,
  );
  await sees("+1 GOLD");
  await click("Pay 0.25");
  await on("Bob").click("Accept 0.25 GOLD");
  await sees("-0.25 GOLD (committed)");
  await on("Bob").lacks("Accept");
  await click("Pay 0.25");
  await on("Bob").sees("Accept");
  await on("Alice").lacks("Accept");
  const miden = await open();
  await click("Skip 100 blocks");
  await on("Alice").click("Accept 0.25 GOLD");
  await sees("+0.25 GOLD (committed)");
  expect([await balance(miden), await balance(miden, bob)]).toEqual([75n, 25n]);
});

test("errors: an order that is cut off, paid, reloaded and paid again costs its price once", async () => {
  const { Checkout } = await load("Checkout.tsx");
  const checkout = (amount) => (
    <Checkout orderId={`${amount}`} from={alice} to={bob} assetId={gold} amount={amount} />
  );
  const proof = gate("prove");
  show(checkout(40n));
  await click("Pay for order");
  await sees("Proving");
  await closeAll();
  proof.release();
  show(checkout(40n));
  await sees("Your last try was cut off");
  await click("Pay for order");
  await sees(/Paid\.$/);
  await closeAll();
  show(checkout(40n));
  await click("Pay for order");
  await sees(/Paid\.$/);
  await closeAll();
  show(checkout(400n));
  await click("Pay for order");
  await sees("4 GOLD is more than the balance of 0.6 GOLD. Please top up.");
  expect(await balance(await open())).toBe(60n);
});

test("real network: a new user gets an address, is paid there, and pays", async () => {
  vi.stubEnv("VITE_NODE", "sandbox");
  onTestFinished(vi.unstubAllEnvs);
  const { NetworkApp } = await load("NetworkApp.tsx");
  const miden = await emptyProfile();
  const faucetId = await core.createFaucet(miden, {
    tokenSymbol: "TEA",
    decimals: 0,
    maxSupply: 99,
    authScheme: "ecdsa",
  });
  showAlone(<NetworkApp />);
  await click("Create my wallet");
  await sees("Get paid at");
  const [targetAccountId] = /mtst1\w+/.exec(document.body.textContent);
  await core.waitForCommit(miden, (await core.mint(miden, { faucetId, targetAccountId, amount: 9 })).txId);
  await sees("My wallet has 9 TEA");
  await payFrom("My wallet", bob, "4");
  await sees("My wallet has 5 TEA");
});

test("Miden Wallet: it connects, shows the balance and pays", async () => {
  const wallet = await (await load("standIn.ts")).installWallet();
  onTestFinished(wallet.remove);
  const miden = await open();
  await core.internalTransfer(miden, pay(20n, { to: wallet.accountId }));
  const { WalletApp } = await load("WalletApp.tsx");
  showAlone(<WalletApp config={SANDBOX} to={carol} assetId={gold} />);
  await click("Connect");
  await sees("You have 0.2 GOLD");
  await click("Buy");
  await sees(/You have 0.15 GOLD.*complete/);
});

test("own signer: it asks once for each transaction, and a no pays nothing", async () => {
  const { OwnSigner, SignerWallet } = await load("OwnSigner.tsx");
  const confirm = vi.fn(() => true);
  vi.stubGlobal("confirm", confirm);
  showAlone(
    <OwnSigner seed={new Uint8Array(32).fill(7)}>
      <hooks.MidenProvider config={SANDBOX}>
        {wallets[0]}
        <SignerWallet assetId={gold} />
      </hooks.MidenProvider>
    </OwnSigner>,
  );
  await click("Sign in");
  await sees(/Alice has 1 GOLD.*Signer has 0/);
  await payFrom("Alice", addressIn("Signer"), "0.5");
  await sees("Signer has 0.5 GOLD");
  confirm.mockReturnValueOnce(false);
  await payFrom("Signer", carol, "0.2");
  await on("Signer").sees(/has 0.5 GOLD.*declined/);
  await on("Signer").click("Pay");
  await sees("Signer has 0.3 GOLD");
  expect(confirm).toHaveBeenCalledTimes(3);
});

test("backups: a saved file restores an empty browser, with the right password only", async () => {
  const { Backup } = await load("Backup.tsx");
  let saved;
  vi.stubGlobal("Blob", Blob);
  vi.spyOn(URL, "createObjectURL").mockImplementation((blob) => ((saved = blob), "#saved"));
  vi.spyOn(HTMLAnchorElement.prototype, "click").mockImplementation(() => {});
  show(<Backup />);
  await sees("A backup is due.");
  await type("Backup password", "correct horse");
  await click("Save a backup");
  await sees("Saved.");
  await lacks("A backup is due.");

  const miden = await emptyProfile();
  show(<Backup />);
  const restore = async (password) => {
    await type("Backup password", password);
    fireEvent.change(screen.getByLabelText("Restore"), {
      target: { files: [new File([saved], "backup.json")] },
    });
  };
  await restore("wrong");
  await sees(/password/);
  await restore("correct horse");
  await sees("Restored.");
  expect(await balance(miden)).toBe(100n);
});

test("vault: after a reload, a payment waits for the password", async () => {
  const { Lock } = await load("Lock.tsx");
  show(<Lock />);
  await type("Password", "correct horse");
  await click("Protect my keys");
  await sees(/^Lock$/);
  await closeAll();
  show(
    <>
      <Lock />
      {wallets[0]}
    </>,
  );
  await sees("Alice has 1 GOLD");
  await payFrom("Alice", carol, "0.1");
  await on("Alice").sees(/[Uu]nlock/);
  await type("Password", "correct horse");
  await click("Unlock");
  await sees(/^Lock/);
  await on("Alice").click("Pay");
  await sees("Alice has 0.9 GOLD");
});

test("recovery: a payment is saved on the server, and the words bring it back", async () => {
  const [{ Recoverable }, { Phrase }] = [await load("Recoverable.tsx"), await load("Phrase.tsx")];
  const server = await startWebDav();
  onTestFinished(server.close);
  const showApp = () =>
    showAlone(
      <Recoverable url={server.url}>
        <Phrase />
        {wallets[0]}
      </Recoverable>,
    );
  showApp();
  await click("Make a phrase");
  await sees("Write this down");
  const [, phrase] = /Write this down: (.*)/.exec(screen.getAllByRole("status")[0].textContent);
  await payFrom("Alice", carol, "0.1");
  await sees("Alice has 0.9 GOLD");
  await closeAll();
  await core.loseDevice(await open());
  await closeAll();
  showApp();
  await type("Your twelve words", phrase);
  await click("Recover");
  await sees(/Found \d accounts, 0 of them behind/);
  await sees("Alice has 0.9 GOLD");
});

test("claims: a newcomer who has to click twice gets the gift, and only one wallet", async () => {
  const { Give, Gift } = await load("Gift.tsx");
  show(<Give from={alice} assetId={gold} />);
  await click("Make a gift link");
  await sees("Your gift link");
  const link = screen.getByRole("link").href;
  for (const id of [alice, bob, carol]) await editStore((tables) => withoutAccount(tables, id));
  const miden = await open();
  const proofs = vi.spyOn(steps, "prove").mockRejectedValueOnce(new Error("Out of power."));
  show(<Gift link={link} />);
  await click("Take 0.25");
  await eventually(() => expect(screen.getByRole("alert").textContent).not.toBe(""));
  await click("Take 0.25");
  await sees("The gift is yours.");
  expect(proofs).toHaveBeenCalledTimes(2);
  const { accountIds } = await core.getActiveAccount(miden);
  expect(accountIds).toHaveLength(1);
  expect(await balance(miden, accountIds[0])).toBe(25n);
});

test("sessions: it is funded, plays, reads a move and cashes out", async () => {
  const { Game } = await load("Game.tsx");
  const miden = await open();
  await core.send(miden, { from: bob, to: alice, assetId: gem, amount: 1, attachment: [8] });
  show(<Game player={alice} opponent={bob} assetId={gold} />);
  await click("Play (idle)");
  await click("Take the centre");
  await click("They played 8");
  await click("Cash out 49");
  await sees("Cash out 0");
  await eventually(async () => expect(await balance(miden)).toBe(99n));
  await click("Add 0.5");
  await sees("Cash out 50");
});

test("Assembly: the counter counts, refuses with its reason, and is there after a reload", async () => {
  const { CounterPanel } = await load("CounterPanel.tsx");
  show(<CounterPanel />);
  await click("Deploy a counter");
  await sees("The count is 0");
  await click("Add 3");
  await sees("The count is 3");
  await click("Add 11");
  await sees("add at most 10 at a time");
  await closeAll();
  show(<CounterPanel />);
  await sees("The count is 3");
});

test("Assembly: the coin flip pays its winner, and whoever is left waiting", async () => {
  const { CoinFlip } = await load("CoinFlip.tsx");
  const miden = await open();
  await core.send(miden, pay(50n, { to: bob }));
  const { ledger } = await miden.ready();
  async function skip() {
    const height = await ledger.height();
    await click("Skip 100 blocks");
    await eventually(async () => expect(await ledger.height()).toBe(height + 100));
  }
  show(
    <>
      {wallets}
      <CoinFlip flipper={alice} caller={bob} token={gold} />
    </>,
  );
  await sees(/Alice has 0.5 GOLD.*Bob has 0.5 GOLD/);
  for (const label of ["Flip", "Take it back"]) await click(label);
  await sees("the other player still has time");
  await skip();
  await sees(/Alice has 0.4 GOLD.*An offer/);
  await click("Take it back");
  await sees("Alice has 0.5 GOLD");

  for (const label of ["Flip", "Call tails", "Cheat"]) await click(label);
  await sees("the secret is wrong");
  await click("Take the pot");
  await sees("the other player still has time");
  await skip();
  await click("Take the pot");
  await sees(/Alice has 0.4 GOLD.*Bob has 0.6 GOLD/);

  for (const label of ["Flip", "Call heads", "Reveal"]) await click(label);
  await sees(/Alice has 0.5 GOLD.*Bob has 0.5 GOLD.*Flip for|Alice has 0.3 GOLD.*Bob has 0.7 GOLD/);
});

test("Assembly: the coin flip's script is the story's", () => {
  const story = readFileSync("stories/flip/flip-0.17.masm", "utf8");
  expect(examplesOf("docs/guides/assembly.md")["src/flip.masm"]).toBe(`# src/flip.masm\n${story}`);
});

test("shop: one of two orders is paid, once, and refunded", async () => {
  const [{ Shop }, { Basket }] = [await load("Shop.tsx"), await load("Basket.tsx")];
  show(
    <>
      {wallets}
      <Shop to={bob} assetId={gold} />
      <Basket from={alice} />
    </>,
  );
  for (const label of ["Sell a coffee", "Sell a coffee"]) await click(label);
  await sees(/Coffee is unpaid.*Coffee is unpaid/);
  const [uri] = /miden:\w+/.exec(document.body.textContent);
  await type("Payment request", uri.slice(0, -1));
  await sees("This payment request is damaged or cut short.");
  await type("Payment request", uri);
  for (const label of ["Pay 0.12 GOLD for Coffee", "Pay 0.12"]) await click(label);
  await sees(/Alice has 0.88 GOLD.*Coffee is paid.*Coffee is unpaid.*Thank you/);
  await click("Refund");
  await sees(/Alice has 1 GOLD.*Coffee is unpaid.*Coffee is unpaid/);
});

test("contracts: a map is filled at deployment, read and written", async () => {
  const { Scores } = await load("Scores.tsx");
  show(<Scores player={alice} />);
  await click("Deploy scores");
  await click("Score: 10");
  await sees("Score: 11");
});

test("typed notes: a move reaches the opponent, whose answer the script checks", async () => {
  const { Moves } = await load("Moves.tsx");
  show(
    <>
      {wallets}
      {region("First", <Moves me={alice} opponent={bob} />)}
      {region("Second", <Moves me={bob} opponent={alice} />)}
    </>,
  );
  await on("First").click("Play cell 4");
  await on("Second").sees("They played cell 4");
  // Bob's wallet takes this payment by itself, and must leave the earlier move alone.
  await payFrom("Alice", bob, "0.1");
  await sees("Bob has 0.1 GOLD");
  await click("Answer 4");
  await sees("that cell is taken");
  await click("Answer 7");
  await on("Second").sees(/^Play cell 4$/);
});

test("network notes: the counter is deployed, and its note adds 1 where it is run", async () => {
  const { SharedCounter } = await load("SharedCounter.tsx");
  show(<SharedCounter accountId={alice} />);
  await click("Deploy a shared counter");
  await click("Add 1 to 0");
  await sees("pending");

  // The sandbox runs no network note, so a counter with a key consumes the same script.
  const [miden, { counter }, { increment }] = [
    await open(),
    await load("counter.ts"),
    await load("increment.ts"),
  ];
  const { accountId } = await core.deployContract(miden, counter, {});
  const { outputNoteIds } = await core.sendNote(miden, increment, { from: alice, to: accountId, inputs: {} });
  await core.consume(miden, { accountId, notes: outputNoteIds });
  expect(await core.readContract(miden, counter, { accountId, slot: "count" })).toBe(1n);
});

test("orders: one stall sells, and another buys a part", async () => {
  const { Stall } = await load("Stall.tsx");
  show(
    <>
      {region("Alice", <Stall accountId={alice} tea={gold} coin={gem} />)}
      {region("Bob", <Stall accountId={bob} tea={gold} coin={gem} />)}
    </>,
  );
  await click("Watch this market");
  await on("Alice").click("Sell 90 tea");
  await on("Bob").click("Buy for 1");
  const miden = await open();
  await eventually(async () =>
    expect([await balance(miden, bob), await balance(miden, bob, gem)]).toEqual([1n, 49n]),
  );
});

test("outside React: the script mints and consumes", async () => {
  expect(await (await load("faucetRun.ts")).faucetRun()).toBe(100n);
});

test("provers: a prover of your own posts the inputs, and tells of a server's error", async () => {
  const { prover } = await load("myProver.ts");
  const miden = await open({ prover });
  const server = vi.spyOn(globalThis, "fetch").mockResolvedValue(new Response("", { status: 503 }));
  expect(await failure(core.send(miden, pay(1n)))).toMatchObject({
    code: "PROVER_FAILED",
    message: expect.stringContaining("503"),
  });
  expect(server.mock.calls[0]).toMatchObject(["/prove", { body: expect.any(Uint8Array) }]);
  server.mockResolvedValue(new Response(Uint8Array.of(1, 2)));
  expect(await prover.prove(Uint8Array.of(0), {})).toEqual(Uint8Array.of(1, 2));
});
