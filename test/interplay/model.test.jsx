/**
 * One device does things in any order on the sandbox, while its calls are disturbed. The truth is what the chain has
 * taken. `RUNS` is the number of seeds, from `SEED` on. The model in `test/browser/` has two devices, and needs a node.
 */
import fc from "fast-check";
import { test } from "vitest";
import { checkFinished, checkOutcomes, commands, finishAll, setUp } from "./model";
import { seedsOf } from "./support";

const sequences = fc
  .commands(commands, { maxCommands: 12, size: "max" })
  .filter((sequence) => [...sequence].length >= 7);

test.each(seedsOf(12))("seed %i: every outcome is true, and every call can be finished, once", (seed) =>
  fc.assert(
    fc.asyncProperty(sequences, async (sequence) => {
      const model = await setUp(seed % 2 === 1);
      await fc.asyncModelRun(() => ({ model, real: null }), sequence);
      await checkOutcomes(model);
      await finishAll(model);
      await checkFinished(model);
    }),
    { seed, numRuns: 1, unbiased: true, endOnFailure: true },
  ),
);
