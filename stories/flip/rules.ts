/** The game's note, and its moves as `sendNote` and `consume` take them. */
import {
  defineNote,
  hashWords,
  paymentScriptRoot,
  randomWord,
  type TypedNote,
  type WordValue,
} from "miden-hooks";
import older from "./flip-0.13.masm?raw";
import current from "./flip-0.17.masm?raw";

export const STAKE = 10n;
export const [HEADS, TAILS] = [1n, 2n];
/** The most that a move may be given. */
export const MAX_BLOCKS = 1000;
const FIELD = 2n ** 64n - 2n ** 32n + 1n;

/** It is an offer while `call` is 0, and then the pot. */
export const flip = defineNote({
  // Assembly differs between protocols. An app has one SDK, and so only one of these.
  code: process.env.MIDEN_SDK_VERSION?.startsWith("0.13")
    ? older.replace("PAYMENT_SCRIPT_ROOT", paymentScriptRoot())
    : current,
  inputs: {
    commitment: "word",
    flipper: "accountId",
    caller: "accountId",
    token: "accountId",
    stake: "felt",
    callBy: "felt",
    revealBy: "felt",
    call: "felt",
    salt: "felt",
  },
  args: { answer: "word" },
});

export type Flip = TypedNote<typeof flip>;

/** Each round's secret follows from one seed, so a backup that has the seed can finish every later round. */
export const secretOf = (seed: WordValue, salt: bigint) => hashWords([seed, salt]);

/** As the script works it out. */
export const coinOf = (secret: WordValue) =>
  (secret.reduce((a, b) => a + b) % FIELD) % 2n === 0n ? HEADS : TAILS;

/** Each player gets `blocks` for a move, from `height` on. */
export function offering(
  seed: WordValue,
  game: { flipper: string; caller: string; token: string },
  height: number,
  blocks: number,
) {
  const [salt] = randomWord();
  const commitment = hashWords([secretOf(seed, salt)]);
  const [callBy, revealBy] = [height + blocks, height + 2 * blocks];
  return {
    from: game.flipper,
    to: game.caller,
    noteType: "public" as const,
    assets: [{ assetId: game.token, amount: STAKE }],
    inputs: { ...game, commitment, stake: STAKE, callBy, revealBy, call: 0, salt },
  };
}

/** The script makes the pot, and the transaction needs its details. */
export function calling(note: Flip, call: bigint) {
  const pot = { type: flip, inputs: { ...note.inputs, call }, serialNumber: note.serialNumber };
  return { note, type: flip, args: { answer: call }, expectedNotes: [pot] };
}

/** Here it makes the winner's payment. */
export function revealing(note: Flip, secret: WordValue) {
  const { call, caller, flipper } = note.inputs;
  const prize = { to: (coinOf(secret) === call ? caller : flipper)!, serialNumber: note.serialNumber };
  return { note, type: flip, args: { answer: secret }, expectedNotes: [prize] };
}
