/** The SDK calls the node through the global `fetch`, and offers no way to step in. */
const NODE_TIMEOUT_MS = 30_000;

/**
 * The SDK sets no timeout, and a call that hangs would hold the store lock for ever. This changes a global, so it is
 * for our own workers alone. Any call that is not the SDK's passes untouched.
 */
export function limitNodeCalls(): void {
  const untimed = self.fetch.bind(self);
  self.fetch = (input, init) => {
    if (!(input instanceof Request) || !input.url.includes("/rpc.Api/")) return untimed(input, init);
    return untimed(input, { ...init, signal: AbortSignal.timeout(NODE_TIMEOUT_MS) });
  };
}
