import fc from "fast-check";
import { expect, test } from "vitest";
import { MidenError } from "../../src/values/errors";
import { PARSERS } from "../parsers";

const LONG = 2 ** 18 - 100;
/** Processor time, which a busy machine does not stretch. Linear work takes a tenth of it, and quadratic work far more. */
const BOUND_MS = 5000;

async function expectValueOrTypedError(parse, text) {
  const before = process.cpuUsage();
  try {
    await parse(text);
  } catch (error) {
    if (!(error instanceof MidenError)) throw error;
  }
  expect(process.cpuUsage(before).user / 1000).toBeLessThan(BOUND_MS);
}

test.for(Object.entries(PARSERS))(
  "%s: a value or a typed error, in bounded time",
  async ([, [parse, pieces]]) => {
    const piece = fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...pieces) },
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    const text = (maxLength) => fc.array(piece, { maxLength, size: "max" }).map((parts) => parts.join(""));
    const long = fc
      .tuple(text(3), text(3), text(2))
      .map(([start, run, end]) => start + "".padEnd(LONG, run) + end);
    const property = (texts) => fc.asyncProperty(texts, (each) => expectValueOrTypedError(parse, each));
    await fc.assert(property(text(30)), { seed: 23, numRuns: 1000 });
    await fc.assert(property(long), { seed: 23, numRuns: 15, endOnFailure: true });
    for (const each of pieces) await expectValueOrTypedError(parse, "".padEnd(LONG, each));
  },
);
