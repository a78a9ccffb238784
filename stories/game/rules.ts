import { accountIdsEqual, type StreamedNote, type TypedNote } from "miden-hooks";
import type { move } from "./notes";

export type Mark = "X" | "O";
export const MARKS: Mark[] = ["X", "O"];
export const CHIPS_EACH = 100n;
export const BUY_IN = 20n;
export const STAKE = 10n;

const LINES = [
  [0, 1, 2],
  [3, 4, 5],
  [6, 7, 8],
  [0, 3, 6],
  [1, 4, 7],
  [2, 5, 8],
  [0, 4, 8],
  [2, 4, 6],
];

/** What a payment's attachment says it is. */
export const MESSAGE = { stake: 1n, payout: 3n };

/** Whatever the game pays, it pays once, however many tabs ask and however often. */
export function once(...name: (string | number)[]) {
  return { idempotencyKey: ["tic-tac-toe", ...name].join("/"), retryIfDiscarded: true };
}

export type Move = TypedNote<typeof move>;

export interface Game {
  staked: Mark[];
  paid: Mark[];
  board: (Mark | null)[];
  turn: number;
  winningLine: number[];
  /** Empty until the game is over. In a draw, both. */
  winners: Mark[];
}

/** The whole game follows from the notes, so a reload loses nothing. An illegal move is ignored. */
export function replay(
  moves: Record<Mark, Move[]>,
  sent: Record<Mark, StreamedNote[]>,
  received: Record<Mark, StreamedNote[]>,
  table: string,
): Game {
  const board: Game["board"] = Array(9).fill(null);
  let winningLine: number[] | undefined;
  let turn = 0;
  for (; turn < 9 && !winningLine; turn++) {
    const mark = MARKS[turn % 2];
    const played = moves[mark].find(
      ({ inputs }) => inputs.turn === BigInt(turn) && board[Number(inputs.cell)] === null,
    );
    if (!played) break;
    board[Number(played.inputs.cell)] = mark;
    winningLine = LINES.find((line) => line.every((cell) => board[cell] === mark));
  }
  return {
    staked: MARKS.filter((mark) =>
      sent[mark].some(({ attachment, amount }) => attachment?.[0] === MESSAGE.stake && amount >= STAKE),
    ),
    paid: MARKS.filter((mark) =>
      received[mark].some(
        ({ attachment, sender }) => attachment?.[0] === MESSAGE.payout && accountIdsEqual(sender, table),
      ),
    ),
    board,
    turn,
    winningLine: winningLine ?? [],
    winners: winningLine ? [board[winningLine[0]]!] : turn === 9 ? MARKS : [],
  };
}
