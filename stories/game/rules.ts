import { accountIdsEqual, type StreamedNote } from "miden-hooks";

export type Mark = "X" | "O";
export const MARKS: Mark[] = ["X", "O"];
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

/** A note's attachment is `[kind, turn, cell]`. */
export const MESSAGE = { stake: 1n, move: 2n, payout: 3n };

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
  sent: Record<Mark, StreamedNote[]>,
  received: Record<Mark, StreamedNote[]>,
  table: string,
): Game {
  const board: Game["board"] = Array(9).fill(null);
  let winningLine: number[] | undefined;
  let turn = 0;
  for (; turn < 9 && !winningLine; turn++) {
    const mark = MARKS[turn % 2];
    const move = sent[mark].find(
      ({ attachment }) =>
        attachment?.[0] === MESSAGE.move &&
        attachment[1] === BigInt(turn) &&
        board[Number(attachment[2])] === null,
    );
    if (!move) break;
    board[Number(move.attachment![2])] = mark;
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
