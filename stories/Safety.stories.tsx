import type { Meta, StoryObj } from "@storybook/react-vite";
import { expect, spyOn, userEvent } from "storybook/test";
import { walkthrough } from "./kit/walkthrough";
import { Backup as BackupApp } from "./safety/Backup";
import { cloud } from "./safety/cloud";
import { Handover as HandoverApp } from "./safety/Handover";
import { Recovery as RecoveryApp } from "./safety/Recovery";
import { Vault as VaultApp } from "./safety/Vault";

export default { title: "Safety" } satisfies Meta;

export const BackupAndRestore: StoryObj = {
  render: () => <BackupApp />,
  parameters: { source: ["safety/Backup"] },
  play: walkthrough(async (user) => {
    await user.click("Add a wallet");
    await user.reads("Accounts", "1");
    const files = spyOn(URL, "createObjectURL");
    for (const field of ["Password", "Password again"]) await user.fill(field, "open sesame", "Back up");
    await user.click("Download a backup");
    await user.sees("Up to date");
    const file = new File([files.mock.lastCall![0] as Blob], "wallet-backup.json", {
      type: "application/json",
    });
    files.mockRestore();
    await user.click("Add a wallet");
    await user.reads("Accounts", "2");
    await user.sees("Due");

    await userEvent.upload(await user.field("Backup file"), file);
    await user.fill("Password", "a wrong guess", "Restore");
    await user.click("Restore");
    await user.sees(/password is wrong/);
    await user.fill("Password", "open sesame", "Restore");
    await userEvent.click(await user.field("Keep the accounts that the file lacks"));
    await user.click("Restore");
    await user.reads("Accounts", "1");
    await user.sees(/Restored without 1 account/);
  }),
};

export const Recovery: StoryObj = {
  render: () => <RecoveryApp />,
  parameters: {
    source: ["safety/Recovery", "safety/Spender", "safety/cloud"],
    miden: { recovery: { storage: cloud } },
  },
  play: walkthrough(async (user) => {
    await user.click("Make a phrase");
    const phrase = (await user.field("The phrase")).textContent;
    await user.click("I have written it down");
    await user.click("Get 100 GOLD");
    await user.reads("Balance", "100");
    await userEvent.click(await user.field("The storage is down"));
    await user.click("Pay 10");
    await user.sees(/backup cannot be reached/);
    await userEvent.click(await user.field("The storage is down"));
    await user.click("Pay 10");
    await user.reads("Shop", "10");

    const asked = spyOn(window, "confirm").mockReturnValue(true);
    await user.click("Lose this device");
    asked.mockRestore();
    await user.reads("Balance", "0");
    await user.fill("Your words", phrase.replace(" ", " zz"));
    await user.click("Recover");
    await user.sees(/Word 2 is not/);
    await user.fill("Your words", phrase);
    await user.click("Recover");
    await user.sees(/Recovered 3 accounts/);
    await user.reads("Balance", "90");
    await user.click("Pay 10");
    await user.reads("Shop", "20");
    await user.click("Show the phrase");
    await user.sees("Saved");
  }),
};

export const NoteHandover: StoryObj = {
  render: () => <HandoverApp />,
  parameters: { source: ["safety/Handover"], miden: { noteTransportUrl: undefined } },
  play: walkthrough(async (user) => {
    await user.click("Make a private note");
    const { value } = (await user.field("Link", "Sender")) as HTMLInputElement;
    await expect(user.scope().getByRole("img", { name: "The link as a QR code" })).toBeVisible();
    await user.fill("Link", value.slice(0, 200), "Recipient");
    await user.click("Claim");
    await user.sees(/cut short/);
    await user.fill("Link", value, "Recipient");
    await user.click("Claim");
    await user.reads("Balance", "25");
    await user.click("Claim");
    await user.sees(/already been taken/);
    await user.click("Make a private note");
    await user.field("Link", "Sender");
  }),
};

export const LockScreen: StoryObj = {
  render: () => <VaultApp />,
  parameters: {
    source: ["safety/Vault", "safety/Spender", "safety/BackupForm"],
    hasLockScreen: true,
    miden: { autoLockMs: 300_000 },
  },
  play: walkthrough(async (user) => {
    await user.click("Get 100 GOLD");
    await user.reads("Balance", "100");
    for (const field of ["Password", "Password again"]) await user.fill(field, "open sesame", "Vault");
    await user.click("Protect");
    await user.sees("Unlocked");
    for (const field of ["Password", "Password again"]) await user.fill(field, "for the file", "Back up");
    await user.click("Download a backup");
    await user.sees("Up to date");

    await user.click("Lock");
    await user.sees("Locked");
    await user.click("Pay 10");
    await user.sees(/keys are locked/);
    await user.fill("Password", "open sesame", "Vault");
    await user.click("Unlock");
    await user.sees("Unlocked");
    await user.click("Pay 10");
    await user.reads("Balance", "90");
    await user.reads("Shop", "10");
    await user.reads("Changed", "2");
    await user.click("Lock");
    await user.sees("Locked");
  }),
};
