/** `config.prover` as a test can name it. "fast" is `miden-hooks-prover`, where that has been built. */
import { wasProofStruck, withFaults } from "./faults";

const [built] = Object.values(import.meta.glob("../../../prover/dist/index.js", { eager: true }));

export const fast = {
  /** Whether to change a bit in each proof, so that a node refuses it. */
  spoils: false,
  spoil: () => void (fast.spoils = true),
  status: () => ({ threads: built.fastProver().threads, error: built.fastProver().error }),
  make: (options) => built.fastProver(options),
};

function watched() {
  const prover = built.fastProver();
  async function prove(inputs, options) {
    const proof = await prover.prove(inputs, options);
    if (fast.spoils) proof[proof.length >> 1] ^= 1;
    return proof;
  }
  return { ...prover, prove: withFaults(prove) };
}

export function toProver(named, onFallback) {
  if (named === "fast") return { primary: watched(), onFallback, disableFallback: wasProofStruck };
  return named?.fallback ? { ...named, onFallback } : named;
}
