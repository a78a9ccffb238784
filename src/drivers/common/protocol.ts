import type { Limits, Protocol } from "../../driver";
import { explain, says } from "./errors";

export const SHARED_LIMITS = {
  notesPerTransaction: 1024,
  inputsPerNote: 1024,
  stackDepth: 16,
  decimals: 12,
  tags: 1000,
  tagsPerFetch: 128,
  transportBytes: 512_000,
  // The cycles are about eight seconds of proving. A payment takes a few thousand.
  collected: { payments: 16, scripts: 8, assets: 4, cycles: 65_536 },
  // A node refuses a transaction in its last two blocks, and a slow device needs seconds to journal it first.
  // A full mempool holds up to 53 blocks of transactions, in no order.
  expiry: { most: 0xffff, leastLeft: 10, leastLeftIfCapped: 4, mempool: 60 },
  // The SDK takes all that follows the last colon for the port, and appends its method to the rest.
  rpcUrl: /^\w+:\/\/([^:?#]+|[^/?#@]+:\d+)$/,
} satisfies Partial<Limits>;

export const SHARED: Pick<Protocol, "storeNames" | "explain" | "says"> = {
  // The SDK's own choices, so that a store made through `@miden-sdk/react` is found again.
  storeNames: { prefix: "MidenClientDB_", sandbox: "mock_client_db", keyTable: "accountAuth" },
  explain,
  says,
};
