import { expect, test } from "vitest";
import { setUpWorld } from "../support/world";

const world = setUpWorld({ slow: true });

test("with the node's default block time, sends build on uncommitted ones and all arrive", async () => {
  const [alice, bob] = [await world.fundedUser(100n), await world.fundedUser(0n)];
  const sends = [1n, 2n, 3n].map((amount) => ({
    from: alice.id,
    to: bob.id,
    assetId: world.assetId,
    amount,
  }));
  await alice.call("tools.sendAtOnce", sends);
  await bob.collect(bob.id, 3);
  await Promise.all([
    alice.shows("balance.amount", 94n),
    bob.shows("balance.amount", 6n),
    alice.shows("outbox.entries", []),
  ]);
  expect((await alice.read("statuses")).map(([, status]) => status)).toEqual(Array(4).fill("committed"));
});
