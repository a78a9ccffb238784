import type { Meta, StoryObj } from "@storybook/react-vite";
import { expect, userEvent } from "storybook/test";
import { walkthrough } from "./kit/walkthrough";
import { Backup as BackupApp } from "./safety/Backup";
import { Handover as HandoverApp } from "./safety/Handover";

import { Vault as VaultApp } from "./safety/Vault";

export default { title: "Safety" } satisfies Meta;

export const BackupAndRestore: StoryObj = {
  render: () => <BackupApp />,
  parameters: { source: ["safety/Backup"] },
  play: walkthrough(async (user) => {
    await user.click("Add a wallet");
    await user.reads("Accounts", "1");
    await user.fill("Password", "open sesame", "Back up");
    await user.click("Make a backup");
    const link = (await user.sees("Download")) as HTMLAnchorElement;
    const file = new File([await (await fetch(link.href)).blob()], link.download, {
      type: "application/json",
    });
    await user.click("Add a wallet");
    await user.reads("Accounts", "2");

    await userEvent.upload(await user.field("Backup file"), file);
    await user.fill("Password", "a wrong guess", "Restore");
    await user.click("Replace this store");
    await user.sees(/it is wrong/);
    await user.fill("Password", "open sesame", "Restore");
    await user.click("Replace this store");
    await user.reads("Accounts", "1");
    await user.sees("Restored");
  }),
};

export const NoteHandover: StoryObj = {
  render: () => <HandoverApp />,
  parameters: { source: ["safety/Handover", "safety/note-link"], miden: { noteTransportUrl: undefined } },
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
  }),
};

export const LockScreen: StoryObj = {
  render: () => <VaultApp />,
  parameters: { source: ["safety/Vault"], miden: { autoLockMs: 300_000 } },
  play: walkthrough(async (user) => {
    await user.click("Get 100 GOLD");
    await user.reads("Balance", "100");
    await user.fill("Password", "open sesame", "Vault");
    await user.click("Protect");
    await user.sees("Unlocked");
    await user.fill("Password", "for the file", "Backup");
    await user.click("Make a backup");
    await user.sees("Download");

    await user.click("Lock");
    await user.sees("Locked");
    await user.click("Pay 10");
    await user.sees(/vault is locked/);
    await user.fill("Password", "open sesame", "Vault");
    await user.click("Unlock");
    await user.sees("Unlocked");
    await user.click("Pay 10");
    await user.reads("Balance", "90");
    await user.reads("Changed", "1");
    await user.click("Lock");
    await user.sees("Locked");
  }),
};
