/** Reads and edits of a store's tables. An edit gives the tables that it changes. */

export const withoutAccount = ({ accounts, trackedAccounts }, accountId) => ({
  accounts: accounts.filter(({ id }) => id !== accountId),
  trackedAccounts: trackedAccounts.filter(({ id }) => id !== accountId),
});

/** Whether a sync that opens `table` after the tables in `opened` has read its height and is about to write. */
export const isSyncsWrite = (table, opened) => table === "blockHeaders" && opened.includes("outputNotes");

/** This SDK's version, one whose store it would wipe, and a later one. */
export const VERSIONS = { own: "0.13.3", older: "0.12.5", newer: "0.14.0" };

/** Ways to damage the SDK's own dump in place, each with the cause that its refusal names. */
export const DAMAGES = [
  [(tables) => tables.accounts.push({ junk: 1 }), /accounts\[\d+\]\.id is damaged/],
  [(tables) => (tables.accountCode[0].code = [1, 2, 3]), /does not open/],
  [(tables) => (tables.inputNotes[0].state = [99]), /does not open/],
  [(tables) => (tables.accountAssets = []), /does not match its commitment/],
  [(tables) => (tables.accountAuth[0].secretKeyHex = tables.accountAuth[1].secretKeyHex), /key is damaged/],
];

/** In place, in the SDK's own dump. */
export function changeGenesis(tables) {
  tables.blockHeaders[0].header[80] ^= 1;
}
