/**
 * What stands before a formula, for a spreadsheet: a cell's start, or a character at which some locale splits a line
 * whatever the quotes, and then anything that it skips. The signs count in their wide forms too.
 */
const BEFORE_FORMULA = /(^|[,;\t\r\n])[\s"\p{C}]*(?=[=+\-@＝＋－＠])/gu;

function cellOf(text: string): string {
  const inert = text.replace(BEFORE_FORMULA, "$&'").replace(/^[\t\r]/, "'$&");
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** RFC 4180, with an apostrophe before any text that a spreadsheet would run. */
export function toCsv(rows: string[][]): string {
  return rows.map((row) => `${row.map(cellOf).join(",")}\r\n`).join("");
}
