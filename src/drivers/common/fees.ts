import type { OutputNote, OutputNotes } from "@miden-sdk/miden-sdk";
import type { FeeRules } from "../../driver";
import type { HexId } from "../../values/account-id";
import { line, type FeeMark } from "./line";
import { take } from "./objects";

/** The fewest cycles that are ever charged, and about what the kernel with a signature takes, and each note on top. */
type Cycles = Record<"least" | "ecdsa" | "falcon" | "note", number>;

/** A transaction pays a base for each binary digit of its cycle count. */
export function feeRulesOf(assetId: HexId, base: bigint, cycles: Cycles): FeeRules {
  const feeFor = (count: number): bigint => base * BigInt(count.toString(2).length);
  return {
    assetId,
    least: feeFor(cycles.least),
    estimate: (isSlowToProve, notes) =>
      base + feeFor(cycles[isSlowToProve ? "falcon" : "ecdsa"] + notes * cycles.note),
  };
}

/** A finished transaction's notes, with the one that pays its fee apart. */
export function withoutFee(notes: OutputNotes, mark: FeeMark): { outputs: OutputNote[]; fee: bigint | null } {
  const all = take(notes, () => notes.notes());
  const fee = line().transactions.feeAmong(all, mark);
  return { outputs: fee === null ? all : all.slice(0, -1), fee };
}
