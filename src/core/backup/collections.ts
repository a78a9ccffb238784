import type { Restorable } from "../../platform/records";
import { rememberedAssets } from "../accounts/assets";
import { savedBalances } from "../accounts/balances";
import { derivedWallets } from "../accounts/derived";
import { labels } from "../accounts/labels";
import { lookbacks } from "../accounts/track";
import { spareStates, unreconciled } from "../accounts/unreconciled";
import { claimEndings } from "../claims/ending";
import { claimRecords } from "../claims/create";
import { fundedContracts } from "../contracts/funding";
import { indexedActivity, paidFees, walletActivity } from "../history/activity-records";
import { paymentRecords } from "../history/payment-records";
import { intents } from "../journal/intents";
import { deliveries, journal } from "../journal/journal";
import { handledNotes } from "../notes/handled";
import { incomingNotes } from "../notes/incoming";
import { cursors } from "../notes/mail";
import { origins } from "../notes/origins";
import { firstSeen, firstSeenBlocks } from "../notes/read";
import { setbacks } from "../notes/setbacks";
import { noteLocations, searches } from "../notes/tag-search";
import { takers } from "../notes/takers";
import { trialRecords } from "../notes/trials";
import { orderRecords } from "../orders/records";
import { acceptedCalls } from "../pipeline/interrupted";
import { refusedProvers } from "../pipeline/refused-provers";
import { requestRecords } from "../requests/create";
import { activeAccounts } from "../sessions/active-account";
import { payouts } from "../sessions/payouts";
import { sessions, vaultedSessions } from "../sessions/state";
import { links } from "../signers/phrase";
import { signerKeys } from "../signers/signer";
import { lockedKeys, vaultIds } from "../signers/vault-key";
import { copyKeys, copySecrets } from "../vault/copies";
import { secrets } from "../signers/secret-records";
import { protectedMark } from "../vault/tables";
import { ways } from "../vault/ways";
import { walletAssets, walletNotes } from "../wallet/holdings";
import { jobOutcomes, jobs } from "../wallet/jobs";
import { deferred, followed, marks, progressRecords } from "./progress";
import { backupLog } from "./status";

/** Every collection but the driver's, so that a restore finds the rule of each. A test keeps the list whole. */
export function coreCollections(): Restorable[] {
  return [
    [signerKeys, lockedKeys, vaultIds, ways, copyKeys, copySecrets, secrets, protectedMark, backupLog],
    [jobs, jobOutcomes, walletAssets, walletNotes, walletActivity],
    [rememberedAssets, savedBalances, lookbacks, unreconciled, spareStates, labels, activeAccounts],
    [firstSeen, firstSeenBlocks, handledNotes, origins, takers, trialRecords, setbacks],
    [incomingNotes, noteLocations, searches, cursors],
    [journal, deliveries, intents, acceptedCalls, indexedActivity, paidFees, refusedProvers],
    [paymentRecords, requestRecords],
    [links, derivedWallets, progressRecords, marks, followed, deferred],
    [orderRecords, fundedContracts, claimRecords, claimEndings, sessions, vaultedSessions, payouts],
  ].flat();
}
