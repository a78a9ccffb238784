import type { HexId } from "./account-id";

/** A transaction pays `base` for each binary digit of its cycle count, from its own vault. */
export interface FeeRate {
  assetId: HexId;
  base: bigint;
}

/** About what the kernel and a signature take, and each note on top. */
const CYCLES = { ecdsa: 12_000, falcon: 80_000, note: 3000 };

/** No transaction takes fewer than 2^12 cycles. */
export function leastFee({ base }: FeeRate): bigint {
  return base * 13n;
}

/** For a transaction that cannot be run to its end, since that takes a prompt. It errs on the high side. */
export function estimateFee({ base }: FeeRate, isFalcon: boolean, notes: number): bigint {
  return base * BigInt((CYCLES[isFalcon ? "falcon" : "ecdsa"] + notes * CYCLES.note).toString(2).length + 1);
}
