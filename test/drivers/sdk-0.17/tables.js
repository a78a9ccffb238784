/** Reads and edits of a store's tables. An edit gives the tables that it changes. */

export const withoutAccount = ({ latestAccountHeaders, historicalAccountHeaders }, accountId) => ({
  latestAccountHeaders: latestAccountHeaders.filter(({ id }) => id !== accountId),
  historicalAccountHeaders: historicalAccountHeaders.filter(({ id }) => id !== accountId),
});

export const isSyncsWrite = (table, opened) => table === "blockHeaders" && opened.includes("outputNotes");

export const VERSIONS = { own: "0.17.8", older: "0.16.2", newer: "0.18.0" };

export const DAMAGES = [
  [(tables) => tables.latestAccountHeaders.push({ junk: 1 }), /latestAccountHeaders\[\d+\]\.id is damaged/],
  [(tables) => (tables.accountCode[0].code = [1, 2, 3]), /does not open/],
  [(tables) => (tables.inputNotes[0].state = [99]), /does not open/],
  [(tables) => (tables.latestAccountAssets = []), /does not open/],
  [(tables) => (tables.accountAuth[0].secretKeyHex = tables.accountAuth[1].secretKeyHex), /key is damaged/],
];

export function changeGenesis({ blockHeaders: [genesis] }) {
  genesis.header = [...atob(genesis.header.data)].map(
    (character, at) => character.charCodeAt(0) ^ (at === 100),
  );
}
