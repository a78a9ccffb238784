import type { Target } from "../../../driver";
import { serve } from "../../../platform/workers/serve";
import { ignore } from "../../../values/async";
import { importSdk } from "../../installed";
import { loadLine } from "../../lines";
import type { LineName } from "../../package";
import { Connection } from "../connection";
import { manageNodeCalls } from "../internals/node-calls";
import { chooseLine } from "../line";
import { loadSdk } from "../load";
import { createOperations } from "./operations";

serve(async (target: Target & { line: LineName }, reports) => {
  importSdk().catch(ignore);
  chooseLine(await loadLine(target.line));
  manageNodeCalls(reports);
  const { TransactionProver } = await loadSdk();
  // A thread's first client spends 200 ms decoding the VM's libraries. This does it while the page opens the store.
  TransactionProver.newLocalProver().free();
  return createOperations(new Connection(target));
});
