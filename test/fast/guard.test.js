import { expect, test } from "vitest";
import { judge } from "../../src/core/notes/judge";
import { ANYTHING, findBreach, NOTHING, paying } from "../../src/values/effects";

test.each([
  [{ ...NOTHING, nonFungiblesOut: 1 }, NOTHING, /1 non-fungible/],
  [{ ...NOTHING, changesStorage: true }, NOTHING, /storage/],
  [paying([], []), paying([]), /create 2 note\(s\), where at most 1/],
  [
    paying([{ assetId: "0xa", amount: 2n }], [{ assetId: "0xa", amount: 2n }]),
    { ...ANYTHING, out: [{ assetId: "0xa", amount: 3n }] },
    /take 4 of 0xa.* 3 may/,
  ],
])("breach %#", (effects, allowed, message) => {
  expect(findBreach(effects, allowed)).toMatch(message);
  expect(findBreach(effects, effects)).toBeNull();
});

test("a stranger's note may get cheaper and never dearer; one that was asked for may do either", () => {
  const run = (amount, isAsked) => ({
    commitment: "",
    height: 0,
    outcome: paying([{ assetId: "0xa", amount }]),
    isAsked,
  });
  const after = (isAsked, ...amounts) =>
    amounts.reduce((verdict, amount) => judge(verdict, run(amount, isAsked)), undefined);
  expect(after(false, 5n, 3n, 4n)).toMatchObject({ passes: false, effects: { out: [{ amount: 3n }] } });
  expect(after(true, 5n, 3n, 4n)).toMatchObject({ passes: true, effects: { out: [{ amount: 4n }] } });
});
