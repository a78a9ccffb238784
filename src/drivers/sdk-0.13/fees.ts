import type { FeeRules } from "../../driver";
import type { HexId } from "../../values/account-id";
import { fromLittleEndian, toHex } from "../../values/bytes";

/** About what the kernel and a signature take, and each note on top. */
const CYCLES = { ecdsa: 12_000, falcon: 80_000, note: 3000 };

/**
 * A transaction pays a base for each binary digit of its cycle count, and none takes fewer than 2^12 cycles. The base
 * is fixed at genesis. A serialized header ends with the fee's token, the base and a timestamp.
 */
export function feeRulesOf(genesis: Uint8Array): FeeRules {
  const base = fromLittleEndian(genesis.subarray(-8, -4));
  return {
    assetId: toHex(genesis.subarray(-23, -8)) as HexId,
    least: base * 13n,
    estimate: (isSlowToProve, notes) =>
      base *
      BigInt((CYCLES[isSlowToProve ? "falcon" : "ecdsa"] + notes * CYCLES.note).toString(2).length + 1),
  };
}
