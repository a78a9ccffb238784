/** The stories off their scripts: mistakes, rivals, a locked vault and a keyboard. It needs a sandbox without proofs. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { setUpStorybook } from "../../browser/support/storybook";

const { profile } = setUpStorybook();
const focused = ({ page }) => page.evaluate(() => document.activeElement.closest("section")?.ariaLabel);
const gone = (locator) => locator.waitFor({ state: "detached" });

async function fundedWallet(tabs, amount) {
  const screen = await tabs.open("wallet--wallet");
  await screen.click("Create faucet");
  await screen.field("Amount", "Faucet").fill(amount);
  await screen.click("Mint");
  await screen.click("Consume", "Everyday");
  await screen.reads("Balance", amount, "Everyday");
  return screen;
}

async function backUp(screen, password = "", again = password) {
  await screen.field("Password", "Back up").fill(password);
  await screen.field("Password again", "Back up").fill(again);
  const downloading = screen.page.waitForEvent("download");
  await screen.field("Password again", "Back up").press("Enter");
  return (await downloading).path();
}

async function restore(screen, file, password = "") {
  await screen.field("Backup file").setInputFiles(file);
  await screen.field("Password", "Restore").fill(password);
  await screen.click("Restore");
}

test("the wallet says what went wrong in its user's units, pays any address, and works from the keyboard", async () => {
  const tabs = await profile();
  const screen = await fundedWallet(tabs, "13.36");
  expect(await focused(screen)).toBe("Everyday");
  await screen.field("Amount", "Everyday").fill("50");
  await screen.page.keyboard.press("Enter");
  await screen.sees("50 GOLD is more than the balance of 13.36 GOLD.");
  await screen.field("Stage: idle", "Everyday").waitFor();
  await screen.field("Amount", "Everyday").fill("1");
  await gone(screen.page.getByRole("alert"));

  const other = await tabs.open("safety--note-handover");
  await other.click("Create wallet");
  await screen.field("To", "Everyday").fill("my friend");
  await screen.click("Send");
  await screen.sees("This is not a valid address.");
  await screen.field("To", "Everyday").fill(await other.copied("Copy address"));
  await screen.field("To", "Everyday").press("Enter");
  await other.click("Consume");
  await other.reads("Balance", "1");
  await screen.field("Stage: committed", "Everyday").waitFor();

  screen.page.once("dialog", (dialog) => dialog.dismiss());
  await screen.click("Start over");
  await screen.page.reload();
  await screen.reads("Balance", "12.36", "Everyday");
  screen.page.once("dialog", (dialog) => dialog.accept());
  await screen.click("Start over");
  await screen.button("Create faucet").waitFor();
});

test("a long balance stays on one line of a phone", async () => {
  const screen = await fundedWallet(
    await profile({ viewport: { width: 320, height: 640 } }),
    "9999999999999.99",
  );
  const figure = screen.field("Balance", "Everyday");
  expect(await figure.evaluate((output) => output.getClientRects().length)).toBe(1);
  expect(await screen.page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  await screen.page.screenshot({ path: "screenshots/wallet--wallet-phone.png", fullPage: true });
});

test("a backup is never an old one, and a restore shows its wallets and what it left out", async () => {
  const tabs = await profile();
  await fundedWallet(tabs, "90");
  const screen = await tabs.open("safety--backup-and-restore");
  await screen.field("Password", "Back up").fill("open sesame");
  await screen.click("Download a backup");
  await screen.sees("The two passwords differ.");
  await screen.sees("Due");
  const older = await backUp(screen, "open sesame");
  await screen.sees("Up to date");
  await screen.click("Add a wallet");
  await screen.sees("Due");
  const newer = await backUp(screen, "corrected");

  await restore(screen, {
    name: "list.json",
    mimeType: "application/json",
    buffer: Buffer.from('{"milk":[]}'),
  });
  await screen.sees("This file is not a backup, or it is damaged.");
  await restore(screen, older, "open sesame");
  await screen.sees("No account was left out.");
  await screen.reads("Accounts", "3");
  await screen.field("Keep the accounts that the file lacks").uncheck();
  await screen.click("Restore");
  await screen.sees("Restored without 1 account");
  await screen.card("Back up").locator("option").nth(2).waitFor({ state: "attached" });
  await screen.card("Back up").getByRole("combobox").selectOption({ index: 1 });
  await restore(screen, await backUp(screen));
  await screen.reads("Accounts", "3");

  const device = await profile();
  const restoring = await device.open("safety--backup-and-restore");
  await restore(restoring, newer, "corrected");
  await restoring.reads("Accounts", "3");
  await (await device.open("wallet--wallet")).reads("Balance", "90", "Everyday");
});

test("a restore that a reload cuts off at any write leaves a store that opens, and can be made again", async () => {
  const tabs = await profile();
  await fundedWallet(tabs, "90");
  const file = await backUp(await tabs.open("safety--backup-and-restore"));

  const device = await profile();
  const screen = await device.open("safety--backup-and-restore");
  await screen.click("Add a wallet");
  await screen.reads("Accounts", "1");
  let writes = 0;
  for (; ; writes++) {
    await screen.field("Backup file").setInputFiles(file);
    await screen.page.evaluate((left) => {
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = function (stores, mode, ...rest) {
        const opened = transaction.call(this, stores, mode, ...rest);
        // As in a page that has gone, nothing from here on is stored.
        if (mode === "readwrite" && (window.isCut ||= left-- === 0)) queueMicrotask(() => opened.abort());
        return opened;
      };
    }, writes);
    await screen.click("Restore");
    await screen.page.waitForFunction(() => window.isCut || /Restored/.test(document.body.innerText));
    if (!(await screen.page.evaluate(() => window.isCut))) break;
    await screen.page.reload();
    await screen.sees(/^[13]$/, "This store");
  }
  expect(writes).toBeGreaterThan(1);
  await screen.reads("Accounts", "3");
  await (await device.open("wallet--wallet")).reads("Balance", "90", "Everyday");
});

test("a wallet asks in the tab that asked it, and a request declined after a reload can be put to rest", async () => {
  const tabs = await profile();
  const screen = await tabs.open("payments--connect-a-wallet");
  for (const name of ["Connect", "Approve", "Get 100 COIN", "Consume", "Approve"]) await screen.click(name);
  await screen.reads("Balance", "100", "Account");
  const other = await tabs.open("payments--connect-a-wallet");
  await other.reads("Balance", "100", "Account");

  await screen.page.evaluate(() => {
    const { request } = navigator.locks;
    navigator.locks.request = async (name, ...rest) => {
      if (name.includes("stand-in-wallet:")) await new Promise((resolve) => setTimeout(resolve, 1000));
      return request.call(navigator.locks, name, ...rest);
    };
  });
  await screen.click("Pay 30");
  await screen.click("Decline");
  await screen.sees("The request was declined in your wallet.");
  await other.page.close();

  await screen.click("Pay 30");
  await screen.button("Decline").waitFor();
  await screen.page.reload();
  await screen.click("Decline");
  await screen.button("My wallet is not asking").waitFor();
  await screen.page.screenshot({ path: "screenshots/payments--connect-a-wallet-unanswered.png" });
  await screen.click("My wallet is not asking");
  await gone(screen.page.getByText(/asks to pay|pending/).first());
  for (const name of ["Pay 30", "Approve"]) await screen.click(name);
  await screen.reads("Balance", "70", "Account");
});

test("every open link can be copied, and a cancel that loses to a claim says so", async () => {
  const tabs = await profile();
  const sender = await tabs.open("payments--pay-by-link");
  await sender.click("Get 100 GIFT");
  await sender.click("Make a link for 25");
  const first = await sender.copied("Copy link");
  await sender.sees("works only here");
  await sender.click("Make a link for 25");
  await sender.reads("Balance", "50", "Sender");
  await sender.click("Show link");
  expect(await sender.copied("Copy link")).toBe(first);

  // The cancel waits for its account's turn while the visitor claims.
  await sender.page.evaluate(
    () =>
      new Promise((held) => {
        const { request } = navigator.locks;
        const opened = new Promise((resolve) => (window.release = resolve));
        navigator.locks.request = async (name, ...rest) => (
          name.includes("account:") && (await opened),
          request.call(navigator.locks, name, ...rest)
        );
        held();
      }),
  );
  await sender.card("Sender").getByRole("button", { name: "Cancel" }).last().click();
  const visitor = await tabs.open(first);
  await visitor.click("Claim into a new wallet");
  await visitor.reads("Balance", "25", "Someone else");
  await sender.page.evaluate(() => window.release());
  await sender.sees("This has already been claimed or cancelled.", "Sender");
  await sender.sees(/^claimed$/, "Sender");
  await visitor.field("Link", "Someone else").fill("");
  await gone(visitor.field("Status"));
  await visitor.reads("Balance", "25", "Someone else");
});

test("once the keys are protected, every story offers to unlock them", async () => {
  const tabs = await profile();
  const vault = await tabs.open("safety--lock-screen");
  for (const label of ["Password", "Password again"]) await vault.field(label, "Vault").fill("open sesame");
  await vault.click("Protect");
  await vault.sees("Unlocked");
  const unlock = async (screen, card) => {
    await screen.field("Password", card).fill("open sesame");
    await screen.click("Unlock", card);
    await gone(screen.card(card));
  };

  const screen = await tabs.open("payments--connect-a-wallet");
  await unlock(screen, "The stand-in wallet is locked");
  await screen.click("Connect");
  await screen.sees("asks to see your address");
  await screen.click("Approve");
  await screen.click("Get 100 COIN");
  await screen.sees("Your keys are locked. Unlock them first.");
  await unlock(screen, "Your keys are locked");
  await gone(screen.page.getByRole("alert"));
  await screen.click("Get 100 COIN");
  await screen.click("Consume");
  await screen.sees("You would take in 100 COIN", "Stand-in wallet");
  await screen.page.screenshot({ path: "screenshots/payments--connect-a-wallet-prompt.png" });
  await screen.click("Approve");
  await screen.reads("Balance", "100", "Account");

  await screen.click("Pay 30");
  await screen.click("Decline");
  await screen.sees("The request was declined in your wallet.");
  expect(await screen.card("Account").locator(".stages .done").count()).toBe(0);
  await screen.click("Fund with 20");
  await screen.click("Approve");
  await screen.click("Give it back");
  await screen.click("Approve");
  await screen.reads("Balance", "100", "Account");
});

test("a program that does not end can be stopped, and a result goes with its code", async () => {
  const screen = await (await profile()).open("contracts--playground");
  const fibonacci = await screen.field("Source").inputValue();
  await screen.click("Run");
  await screen.reads("Top of the stack", "55");
  await screen.field("Source").fill("begin push.1 while.true push.1 end end");
  await gone(screen.card("Result"));
  await screen.page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message) {
      window.isRunning ||= message.name === "view";
      postMessage.call(this, message);
    };
  });
  await screen.click("Run");
  await screen.page.waitForFunction(() => window.isRunning);
  await screen.click("Stop");
  await screen.sees("This was stopped before it had finished.");

  await screen.field("Source").fill("begin\n  push.1 assert\n  push.0 assert\n  push.1 assert\nend");
  await screen.click("Run");
  await screen.sees("Line 3, column 10");
  await screen.field("Source").fill(fibonacci);
  await screen.click("Run");
  await screen.reads("Top of the stack", "55");
});

test("in the coin flip either player can walk away, and cashing out says when a stake is still in play", async () => {
  const screen = await (await profile()).open("game--coin-flip");
  for (const name of ["Open a table", "Fund a session with 10", "Invite a flipper"])
    await screen.click(name, "Caller");
  const link = await screen.copied("Copy link");
  await screen.field("Link", "Flipper").fill(link.slice(0, -4));
  await screen.click("Join the table");
  await screen.sees(/address/, "Flipper");
  await screen.field("Link", "Flipper").fill(link);
  for (const name of ["Join the table", "Fund a session with 10"]) await screen.click(name, "Flipper");
  await screen.field("Blocks for each move").fill("3");
  await screen.click("Flip for 10");
  await screen.sees("Give each move 30 to 1000 blocks.");
  await screen.field("Blocks for each move").fill("30");
  await screen.click("Flip for 10");
  await screen.sees("An offer of 10", "Flipper");
  await screen.click("Cash out", "Flipper");
  await screen.sees(/still in play/, "Flipper");
  await screen.click("Let the time run out");
  await screen.sees("Their time is up.");
  await screen.click("Take the stake back");
  for (const card of ["Caller", "Flipper"]) await screen.reads("Round 1", "Not called in time", card);

  for (const name of ["Flip for 10", "Call tails"]) await screen.click(name);
  await screen.sees("A pot of 20, called tails", "Caller");
  await screen.page.reload();
  await screen.click("Take the pot");
  await screen.sees(/the other player still has time/);
  await screen.page.screenshot({ path: "screenshots/game--coin-flip-pot.png", fullPage: true });
  await screen.click("Let the time run out");
  await screen.sees("Their time is up.");
  await screen.click("Cash out", "Caller");
  await screen.reads("Round 2", "Won by time-out", "Caller");
  await screen.reads("Round 2", "Lost by time-out", "Flipper");
  await screen.reads("Main wallet", "60", "Caller");
});

test("the shop's buyer is told of a damaged link and of too few coins, and the takings download as CSV", async () => {
  const screen = await (await profile()).open("payments--shop");
  for (const name of ["Open the shop", "Create a wallet", "Cake for 20"]) await screen.click(name);
  const link = await screen.copied("Copy link");
  await screen.field("Link", "Buyer").fill(link.slice(0, -1));
  await screen.sees("This payment request is damaged or cut short.");
  await screen.field("Link", "Buyer").fill(link);
  await screen.click("Pay");
  await screen.sees("20 COIN is more than the balance of 0 COIN.");
  await screen.click("Give 100 COIN");
  await screen.reads("Balance", "100", "Buyer");
  await screen.click("Pay only half");
  await screen.reads("Order 1", "underpaid");
  await screen.click("Pay");
  await screen.reads("Order 1", "overpaid");
  const downloading = screen.page.waitForEvent("download");
  await screen.click("Export CSV");
  const lines = readFileSync(await (await downloading).path(), "utf8")
    .trim()
    .split("\r\n");
  expect(lines.map((line) => line.split(",")[5])).toEqual(["amount", "20", "10"]);
});

test("a lost device is recovered in a second tab, after wrong words, a storage that is down and a reload", async () => {
  const tabs = await profile();
  const screen = await tabs.open("safety--recovery");
  await screen.click("Make a phrase");
  const phrase = await screen.field("The phrase").textContent();
  for (const button of ["I have written it down", "Get 100 GOLD", "Pay 10"]) await screen.click(button);
  await screen.reads("Shop", "10");
  const other = await tabs.open("safety--recovery");
  await other.reads("Balance", "90");
  screen.page.once("dialog", (dialog) => dialog.accept());
  await screen.click("Lose this device");
  await other.reads("Balance", "0");

  const enter = (words) =>
    other
      .card()
      .getByRole("textbox")
      .fill(words)
      .then(() => other.click("Recover"));
  await enter(`${"abandon ".repeat(11)}about`);
  await other.sees(/Nothing was found for these words/);
  await other.field("The storage is down").check();
  await enter(phrase);
  await other.sees(/backup cannot be reached/);
  await other.field("The storage is down").uncheck();
  await enter(phrase.toUpperCase());
  await screen.button("Show the phrase").waitFor();
  await other.page.reload();
  for (const tab of [screen, other]) await tab.reads("Balance", "90");
  await screen.click("Pay 10");
  await other.reads("Shop", "20");
  await other.sees("Saved");

  other.page.once("dialog", (dialog) => dialog.accept());
  await Promise.all([other.page.waitForEvent("load"), other.click("Start over")]);
  await enter(phrase);
  await other.sees(/Nothing was found for these words/);
});
