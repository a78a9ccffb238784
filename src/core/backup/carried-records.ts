import type { Restoration } from "../../sdk/backups";
import type { Collection, RecordChange } from "../../sdk/records";
import { spareStates } from "../accounts/doubts";
import { claimRecords } from "../claims/create";
import { FILED, letters } from "../notes/letters";
import { origins } from "../notes/origins";
import type { Backend } from "../runtime/backend";
import { signerKeys } from "../signers/signer";
import { jobOutcomes, jobs } from "../signers/wallet-jobs";
import { paidFees, walletActivity } from "../transactions/activity-records";
import { intents } from "../transactions/intents";
import { deliveries, journal } from "../transactions/journal";

/** Puts carried journal entries after any that a backup has. */
const ORDER_GAP = 1_000_000;

/** The store's records that must outlive a restore: what is under way, and what must not be done twice. */
export async function carriedRecords(
  { store }: Backend,
  { kept, isSameChain, notes, rebase }: Restoration,
): Promise<RecordChange[]> {
  if (!isSameChain) return [];
  const copy = async <T>(
    from: Collection<T>,
    isWanted: (data: T, id: string) => boolean = () => true,
  ): Promise<RecordChange[]> =>
    [...(await from.all(store))].flatMap(([id, data]) => (isWanted(data, id) ? from.change(id, data) : []));

  // A wallet's account is in no backup, so what is under way for it always stays. So does every claim's code.
  const handed = [
    ...(await jobOutcomes.ids(store)),
    ...[...(await jobs.all(store)).values()].map((job) => job.transactionId ?? job.id),
  ];
  const ofWallet = [
    ...(await copy(jobs)),
    ...(await copy(claimRecords)),
    ...(await copy(walletActivity)),
    ...(await copy(jobOutcomes)),
    ...(await copy(intents, ({ jobId }) => !!jobId)),
    ...(await copy(deliveries, ({ transactionId }) => handed.includes(transactionId))),
  ];
  if (kept.length === 0) return ofWallet;
  const entries = [...(await journal.all(store)).values()];
  const ofOthers = entries
    .filter(({ accountId }) => !kept.includes(accountId))
    .map(({ transactionId }) => transactionId);
  return [
    ...ofWallet,
    ...entries
      .filter(({ accountId }) => kept.includes(accountId))
      .map((entry) =>
        journal.change(entry.transactionId, {
          ...entry,
          order: entry.order + ORDER_GAP,
          before: rebase(entry.before),
        }),
      ),
    // Without its journal entry, a delivery would be taken for that of a committed transaction.
    ...(await copy(deliveries, ({ transactionId }) => !ofOthers.includes(transactionId))),
    ...(await copy(intents, ({ accountId }) => kept.includes(accountId))),
    ...(await copy(spareStates)),
    ...(await copy(paidFees)),
    ...(await copy(signerKeys)),
    ...(await copy(origins, (origin) => origin !== "promised")),
    ...(await copy(letters)),
    ...notes.map(({ id, block, file }) =>
      letters.change(`${FILED}/${id}`, { envelope: null, cursor: null, proven: { block, file } }),
    ),
  ];
}
