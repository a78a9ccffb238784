import { expect, test } from "vitest";
import { setUpStorybook } from "../../browser/support/storybook";

const { profile, chain } = setUpStorybook({ onNode: true, isPublic: true });

test("the market trades under the public profile, and shows a stranger's token texts as text", async () => {
  const screen = await (await profile()).open("market--market", "chain:public");
  screen.page.on("dialog", (dialog) => dialog.accept(chain().invite(1)[0]));
  await screen.page.locator("input[type=file]").setInputFiles(chain().fundedWallet);
  await screen.click("Open the market");
  for (const text of ["It can be bridged.", "<b>Gem</b>", "<img src=x>"]) await screen.sees(text, "Tokens");
  expect(await screen.card("Tokens").getByRole("link").allTextContents()).toEqual(["About GOLD"]);
  for (const name of ["Grower", "Café", "Grocer"]) await screen.reads("Balance", "100", name);

  await screen.click("Offer");
  await screen.click("Buy", "Café");
  await screen.sees("75 GOLD for 50 GEM", "Grocer");
  await screen.page.reload();
  await screen.click("Buy", "Grocer");
  await screen.sees("60 GOLD of 90 left", "Grower");
  await screen.click("Cancel");
  await screen.reads("Balance", "70", "Grower");
  await screen.sees(/^and .*\b20 GEM/, "Grower");
  await screen.sees("cancelled", "Grower");
  await screen.page.screenshot({ path: "screenshots/market--public.png", fullPage: true });
});
