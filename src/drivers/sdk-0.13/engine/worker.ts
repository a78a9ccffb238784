import type { Target } from "../../../driver";
import { serve } from "../../../platform/workers/serve";
import { Connection } from "../connection";
import { manageNodeCalls } from "../internals/node-calls";
import { loadSdk } from "../load";
import { createOperations } from "./operations";

serve(async (target: Target, onProgress) => {
  manageNodeCalls(onProgress);
  const { TransactionProver } = await loadSdk();
  // A thread's first client spends 200 ms decoding the VM's libraries. This does it while the page opens the store.
  TransactionProver.newLocalProver().free();
  return createOperations(new Connection(target));
});
