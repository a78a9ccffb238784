/** The node's own blocks are read in the tests on the node. These are the ones that a stranger could make. */
import { expect, test } from "vitest";
import { headersOf } from "../../../src/drivers/sdk-0.13/network/block";

const filled = (byte, length) => Array(length).fill(byte);
const hex = (bytes) => `0x${Buffer.from(bytes).toString("hex")}`;
const [PAYEE, STRANGER] = [0xa0, 0xb0].map((byte) => filled(byte, 15));
const [SPENT, OTHER, MADE] = [0xc2, 0xc4, 0xc6].map((byte) => filled(byte, 32));
const FEE = filled(0xee, 23);
const count = (number) => (number < 0x80 ? [(number << 1) | 1] : [((number << 2) | 2) & 0xff, number >> 6]);
const note = (attachment) => [...MADE, ...filled(0xdd, 24), ...attachment];
const array = (bytes) => [2, bytes.length / 8, 0, ...bytes];
const header = (account, inputs, notes = []) =>
  [account, filled(0xcc, 64), inputs.length, 0, ...inputs, count(notes.length), ...notes, FEE].flat();
const list = (...headers) => [count(headers.length), ...headers].flat();
const read = (...parts) => headersOf(Uint8Array.from([filled(0x11, 200), ...parts, filled(0x55, 65)].flat()));
const spendersIn = (headers) =>
  headers.flatMap(({ accountId, nullifiers }) => (nullifiers.includes(hex(SPENT)) ? accountId : []));

test("a block's headers are read whatever their notes carry, and however many there are", () => {
  const notes = [note([0]), note([1, ...OTHER]), note(array(filled(7, 40)))];
  const inputs = [
    [...OTHER, 1, ...notes[2]],
    [...SPENT, 0],
  ];
  const headers = read(list(header(PAYEE, inputs, notes), ...filled(header(STRANGER, []), 130)));
  expect(headers).toHaveLength(131);
  expect(headers[0]).toEqual({
    accountId: hex(PAYEE),
    nullifiers: [hex(OTHER), hex(SPENT)],
    noteIds: filled(hex(MADE), 3),
  });
});

test("a header forged in an attachment does not pass a recall off as the payee's", () => {
  const recall = (notes) => list(header(STRANGER, [[...SPENT, 0]], notes));
  expect(spendersIn(read(recall()))).toEqual([hex(STRANGER)]);

  // It ends with the fee of the header that carries it.
  const inner = list(header(PAYEE, [[...SPENT, 0]])).slice(0, -FEE.length);
  const padded = [...filled(0xff, 8 - (inner.length % 8)), ...inner];
  expect(spendersIn(read(recall([note(array(padded))])))).toEqual([]);

  // It starts in an earlier part of the block, and takes the true list for an attachment.
  const swallowed = recall().slice(0, -FEE.length);
  const outer = header(
    PAYEE,
    [[...SPENT, 0]],
    [note(array([...filled(0xff, 8 - (swallowed.length % 8)), ...swallowed]))],
  );
  expect(spendersIn(read(list(outer)))).toEqual([]);
});
