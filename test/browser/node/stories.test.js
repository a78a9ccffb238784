/** What the sandbox cannot show, since there the recipient has the note already. */
import { expect, test } from "vitest";
import { setUpStorybook } from "../support/storybook";

const { profile } = setUpStorybook({ onNode: true });
const slow = { timeout: 1_800_000 };

test(
  "a note is handed over to another profile by its link alone, and can be claimed once",
  slow,
  async () => {
    const [sender, tabs] = [await (await profile()).open("safety--note-handover"), await profile()];
    const waiting = await tabs.open("safety--note-handover");
    await waiting.click("Create wallet");
    await sender.field("To").fill(await waiting.copied("Copy address"));
    await sender.click("Make a private note");
    await sender.field("Stage: committed", "Sender").waitFor();
    await sender.page.reload();
    const link = await sender.copied("Copy link");
    expect(await waiting.button("Consume").count()).toBe(0);

    const recipient = await tabs.open(link);
    await recipient.click("Claim");
    await recipient.field("Stage: committed", "Recipient").waitFor();
    for (const tab of [recipient, waiting]) await tab.reads("Balance", "25");
    await recipient.sees("GIFT", "Recipient");
    await recipient.click("Claim");
    await recipient.sees("This has already been taken.");
  },
);

test(
  "a link is claimed by another profile, and its sender learns which were claimed and which cancelled",
  slow,
  async () => {
    const sender = await (await profile()).open("payments--pay-by-link");
    await sender.click("Get 100 GIFT");
    await sender.click("Make a link for 25");
    const visitor = await (await profile()).open(await sender.copied("Copy link"));
    await visitor.click("Claim into a new wallet");
    await visitor.field("Stage: committed", "Someone else").waitFor();
    await visitor.reads("Balance", "25", "Someone else");
    await sender.sees(/^claimed$/, "Sender");

    await sender.click("Make a link for 25");
    await visitor.field("Link", "Someone else").fill(await sender.copied("Copy link"));
    await visitor.reads("Status", "open");
    await sender.click("Cancel");
    await sender.sees(/^cancelled$/, "Sender");
    await visitor.reads("Status", "closed");
    await sender.reads("Balance", "75", "Sender");
  },
);

test("a buyer in another profile pays the shop's link, and is refunded", slow, async () => {
  const seller = await (await profile()).open("payments--shop");
  for (const button of ["Open the shop", "Cake for 20"]) await seller.click(button);
  const buyer = await (await profile()).open(await seller.copied("Copy link"));
  await buyer.click("Create a wallet");
  await seller.field("Buyer's address").fill(await buyer.copied("Copy address"));
  await seller.click("Give 100 COIN");
  await buyer.reads("Balance", "100", "Buyer");
  await buyer.click("Pay");
  await seller.reads("Order 1", "paid");
  await seller.click("Refund");
  await buyer.reads("Request", "refunded");
  await buyer.reads("Balance", "100", "Buyer");
});

test("two profiles flip a coin, and see the same outcome", slow, async () => {
  const caller = await (await profile()).open("game--coin-flip");
  for (const button of ["Open a table", "Fund a session with 10", "Invite a flipper"])
    await caller.click(button);
  const flipper = await (await profile()).open(await caller.copied("Copy link"));
  for (const button of ["Join the table", "Fund a session with 10"]) await flipper.click(button);
  await flipper.field("Blocks for each move").fill("1000");
  await flipper.click("Flip for 10");
  await caller.click("Call tails");
  await flipper.button("Reveal").waitFor();
  await flipper.page.reload();
  await flipper.click("Reveal");
  const outcome = await flipper.field("Round 1").textContent();
  await caller.reads("Round 1", outcome === "Won" ? "Lost" : "Won");
  await (outcome === "Won" ? flipper : caller).reads("Chips in the session", "20");
});
