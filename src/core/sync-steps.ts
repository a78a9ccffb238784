/** What the subjects do around each sync, in order. It loads beside the SDK, and so adds nothing to an app's first load. */
import { attachSignerAccount, walletAccountStep } from "./accounts/signer-account";
import { announceArrivals } from "./notes/arrivals";
import { inboxStep } from "./notes/inbox";
import { lookBackStep } from "./notes/past-blocks";
import type { Steps } from "./runtime/wiring";
import { jobStep } from "./transactions/job-step";
import { journalStep } from "./transactions/journal-step";
import { outboxStep } from "./transactions/outbox";
import { pruneStep } from "./transactions/prune";
import { reconcileStep } from "./transactions/reconcile";
import { finishLockingCopies } from "./vault/copies";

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
  ],
  attachSigner: attachSignerAccount,
  recover: finishLockingCopies,
  watch: announceArrivals,
};
