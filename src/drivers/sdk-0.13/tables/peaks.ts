/**
 * When the SDK imports a note of the very block it has synced to, it overwrites that block's MMR peaks with the
 * next block's, and every later sync fails with "mmr peaks are invalid". So the peaks are saved before an import
 * and put back after it, or after the next start if the tab closed in between.
 */
import type { Database } from "../../../platform/database";
import { collection } from "../../../platform/records";
import { putSettings, write } from "../../../platform/tables";
import { readHeader, syncHeight } from "../../common/tables/rows";

type HeaderRow = { blockNum: number; header: Uint8Array; partialBlockchainPeaks: Uint8Array };

export const savedPeaks = /* @__PURE__ */ collection<Omit<HeaderRow, "header">>("peaks", "backup");

export async function restorePeaks(db: Database): Promise<void> {
  const peaks = await savedPeaks.get({ db }, "tip");
  if (!peaks) return;
  await write(db, ["settings", "blockHeaders"], async (tx) => {
    const headers = tx.objectStore("blockHeaders");
    const row: HeaderRow | undefined = await headers.get(peaks.blockNum);
    if (row) await headers.put({ ...row, ...peaks });
    await putSettings(tx, [savedPeaks.change("tip", undefined)]);
  });
}

export async function keepingPeaks<T>(db: Database, importNotes: () => Promise<T>): Promise<T> {
  await restorePeaks(db);
  const tip = (await readHeader(db, await syncHeight(db))) as HeaderRow | undefined;
  if (tip)
    await savedPeaks.save({ db }, "tip", {
      blockNum: tip.blockNum,
      partialBlockchainPeaks: tip.partialBlockchainPeaks,
    });
  try {
    return await importNotes();
  } finally {
    await restorePeaks(db);
  }
}
