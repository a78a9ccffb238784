/**
 * Two devices share a public and a private wallet, and do things in any order while calls are disturbed.
 * `npm run test:model` makes many runs: `RUNS` of them, one for each seed from `SEED` on.
 */
import fc from "fast-check";
import { beforeAll, test } from "vitest";
import { checkFinished, checkOutcomes, finishAll } from "../model/checks";
import { commands } from "../model/commands";
import { setUp, TOTAL } from "../model/devices";
import { setUpWorld } from "../support/world";

const world = setUpWorld();
const seeds = Array.from(
  { length: Number(process.env.RUNS ?? 1) },
  (_, run) => Number(process.env.SEED ?? 116) + run,
);
const sequences = fc
  .commands(commands, { maxCommands: 16, size: "max" })
  .filter((sequence) => [...sequence].length >= 10);

beforeAll(async () => {
  world.bank.id = await world.bank.newWallet();
  await world.fund(world.bank, world.bank.id, TOTAL * BigInt(seeds.length));
});

test.each(seeds)(
  "seed %i: every outcome is true, no asset is lost from sight, and every call can be finished, once",
  { timeout: 900_000 },
  (seed) =>
    fc.assert(
      fc.asyncProperty(sequences, async (sequence) => {
        const model = await setUp(world, world.bank);
        await fc.asyncModelRun(() => ({ model, real: null }), sequence);
        await checkOutcomes(model);
        await finishAll(model);
        await checkFinished(model);
      }),
      { seed, numRuns: 1, unbiased: true, endOnFailure: true },
    ),
);
