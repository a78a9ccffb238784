export function isCustom<T>(prover: T): prover is Extract<T, { prove: unknown }> {
  return typeof prover === "object" && prover !== null && "prove" in prover;
}
