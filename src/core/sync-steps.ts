/** What the subjects do around each sync, in order. It loads beside the SDK, and so adds nothing to an app's first load. */
import { ignore } from "../values/async";
import { refreshSavedBalances } from "./accounts/balances";
import { attachSignerAccount, walletAccountStep } from "./accounts/signer-account";
import { journalStep } from "./journal/journal-step";
import { outboxStep } from "./journal/outbox";
import { pruneStep } from "./journal/prune";
import { reconcileStep } from "./journal/reconcile";
import { announceArrivals } from "./notes/arrivals";
import { inboxStep } from "./notes/inbox";
import { lookBackStep } from "./notes/past-blocks";
import { orderStep } from "./orders/follow";
import { preloadStep } from "./pipeline/provers";
import { connectSaver, recoveryStep } from "./recovery/step";
import type { Steps } from "./runtime/wiring";
import { finishLockingCopies } from "./vault/copies";
import { jobStep } from "./wallet/execution/step";

export const STEPS: Steps = {
  syncSteps: [
    journalStep,
    jobStep,
    reconcileStep,
    pruneStep,
    inboxStep,
    walletAccountStep,
    lookBackStep,
    outboxStep,
    orderStep,
    preloadStep,
    recoveryStep,
  ],
  attachSigner: attachSignerAccount,
  recover(backend) {
    connectSaver(backend);
    return finishLockingCopies(backend);
  },
  async watch(backend, change) {
    await Promise.all([
      announceArrivals(backend, change),
      refreshSavedBalances(backend, change).catch(ignore),
    ]);
  },
};
