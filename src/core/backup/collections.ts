/** Every stored collection, so that a restore finds the rule of each. The type keeps the list whole. */
import { SDK_COLLECTIONS } from "../../sdk/backups";
import type { Restorable } from "../../sdk/records";
import type { CollectionName } from "../../sdk/restore-rules";
import { rememberedAssets } from "../accounts/assets";
import { doubts, spareStates } from "../accounts/doubts";
import { walletAssets, walletNotes } from "../accounts/holdings";
import { lookbacks } from "../accounts/track";
import { claimRecords } from "../claims/create";
import { fundedContracts } from "../contracts/funding";
import { handledNotes } from "../notes/handled";
import { letters } from "../notes/letters";
import { cursors } from "../notes/mail";
import { origins } from "../notes/origins";
import { firstSeen, firstSeenBlocks } from "../notes/read";
import { setbacks } from "../notes/setbacks";
import { searches, sightings } from "../notes/tag-search";
import { takers } from "../notes/takers";
import { verdicts } from "../notes/trials";
import { payouts } from "../sessions/payouts";
import { sessions, vaultedSessions } from "../sessions/state";
import { signerKeys } from "../signers/signer";
import { lockedKeys, vaultIds } from "../signers/vault-key";
import { jobOutcomes, jobs } from "../signers/wallet-jobs";
import { indexedActivity, paidFees, walletActivity } from "../transactions/activity-records";
import { intents } from "../transactions/intents";
import { acceptedCalls } from "../transactions/interrupted";
import { deliveries, journal } from "../transactions/journal";
import { copyKeys } from "../vault/copies";
import { protectedMark } from "../vault/tables";
import { ways } from "../vault/ways";
import { backupLog } from "./status";

export function allCollections(): Record<CollectionName, Restorable> {
  return {
    ...SDK_COLLECTIONS,
    activity: indexedActivity,
    asset: rememberedAssets,
    "backup-log": backupLog,
    call: acceptedCalls,
    claim: claimRecords,
    delivery: deliveries,
    fee: paidFees,
    "funded-contract": fundedContracts,
    handled: handledNotes,
    intent: intents,
    journal,
    letter: letters,
    lookback: lookbacks,
    origin: origins,
    seen: firstSeen,
    "seen-block": firstSeenBlocks,
    session: sessions,
    setback: setbacks,
    sighting: sightings,
    "signer-key": signerKeys,
    "spare-state": spareStates,
    sweep: payouts,
    "tag-search": searches,
    taker: takers,
    "transport-cursors": cursors,
    trial: verdicts,
    unreconciled: doubts,
    "vault-backup": protectedMark,
    "vault-copy": copyKeys,
    "vault-id": vaultIds,
    "vault-key": lockedKeys,
    "vault-way": ways,
    "vaulted-session": vaultedSessions,
    "wallet-activity": walletActivity,
    "wallet-assets": walletAssets,
    "wallet-job": jobs,
    "wallet-notes": walletNotes,
    "wallet-outcome": jobOutcomes,
  };
}
