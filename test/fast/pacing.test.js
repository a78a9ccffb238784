import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Pacer } from "../../src/platform/pacing";

beforeEach(() => vi.useFakeTimers({ toFake: ["setTimeout", "performance"] }));
afterEach(() => vi.useRealTimers());

function limited(burst, perSecond) {
  const node = { refused: 0, answered: 0 };
  node.send = async () => {
    if (node.answered + 1 <= burst + (performance.now() / 1000) * perSecond)
      return (node.answered++, new Response());
    node.refused++;
    throw new TypeError("Failed to fetch");
  };
  return node;
}

async function finish(work) {
  const [[outcome]] = await Promise.all([Promise.allSettled([work]), vi.runAllTimersAsync()]);
  return outcome;
}

test.each([
  [128, 16, 3],
  [8, 1, 300],
])(
  "with a burst of %i and %i a second, 300 reads in a row all get through",
  async (burst, perSecond, mostRefused) => {
    const [pacer, node] = [new Pacer(), limited(burst, perSecond)];
    for (let call = 0; call < 300; call++)
      expect((await finish(pacer.call(node.send, true))).status).toBe("fulfilled");
    expect(node.refused).toBeLessThan(mostRefused);
  },
);

test("a submission is not repeated, and a node that stays away fails at once", async () => {
  const [pacer, node] = [new Pacer(), limited(1, 0)];
  await pacer.call(node.send, true);
  expect([(await finish(pacer.call(node.send, false))).status, node.refused]).toEqual(["rejected", 1]);
  expect((await finish(pacer.call(node.send, true))).status).toBe("rejected");
  const before = node.refused;
  await finish(pacer.call(node.send, true));
  expect(node.refused).toBe(before + 1);
});
