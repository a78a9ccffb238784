import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { fetchPatiently, ReplyTooLarge } from "../../src/platform/patient-fetch";

beforeEach(() => vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] }));
afterEach(() => vi.useRealTimers());

/** A reply of `count` parts, one after each `gapMs`. */
async function outcomeOf({ count, size, gapMs }, patience) {
  const send = async (signal) =>
    new Response(
      new ReadableStream({
        start(stream) {
          signal.onabort = () => stream.error(signal.reason);
          const next = (left) => {
            if (signal.aborted) return;
            if (left === 0) return stream.close();
            stream.enqueue(new Uint8Array(size));
            setTimeout(next, gapMs, left - 1);
          };
          next(count);
        },
      }),
    );
  const work = fetchPatiently(send, { silenceMs: 15_000, ...patience }).then((reply) => reply.arrayBuffer());
  const [[{ value, reason }]] = await Promise.all([Promise.allSettled([work]), vi.runAllTimersAsync()]);
  return value?.byteLength ?? reason;
}

test("a reply may take as long as it keeps coming", async () => {
  expect(await outcomeOf({ count: 40, size: 500_000, gapMs: 5000 })).toBe(20_000_000);
});

test("silence ends a reply, and so does a drip", async () => {
  expect(await outcomeOf({ count: 2, size: 500_000, gapMs: 16_000 })).toMatchObject({ name: "TimeoutError" });
  expect(await outcomeOf({ count: 99, size: 1, gapMs: 14_000 })).toMatchObject({ name: "TimeoutError" });
});

test("a reply past its limit is dropped", async () => {
  expect(await outcomeOf({ count: 9, size: 100, gapMs: 1 }, { maxBytes: 899 })).toBeInstanceOf(ReplyTooLarge);
});
