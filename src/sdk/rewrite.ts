import type { HexId } from "../values/account-id";
import type { StoredState } from "./account-states";
import type { RecordChange } from "./records";
import type { Store } from "./store";
import { putSettings, write } from "./tables/database";
import {
  captureImage,
  dropOutputNotes,
  lockAccount,
  redo,
  ROLLBACK_TABLES,
  selectAccountState,
  undo,
  type Footprint,
  type Image,
} from "./tables/rollback";

/** One change to what applying a transaction wrote. */
export type Rewrite =
  | { kind: "undo"; footprint: Footprint; before: Image }
  | { kind: "redo"; footprint: Footprint; after: Image; block: number }
  /** Makes this the account's current state, unlocked. States that are not earlier are removed. */
  | { kind: "select"; state: StoredState }
  | { kind: "lock"; accountId: HexId }
  | { kind: "forgetNotes"; noteIds: string[] };

/** What the store holds now of all that a transaction touches. Only `rewrite` can read it. */
export function takeImage({ db }: Store, footprint: Footprint): Promise<Image> {
  return captureImage(db, footprint);
}

/** Makes these changes and writes these records, all or nothing. The caller holds the store lock. */
export function rewrite({ db }: Store, steps: Rewrite[], records: RecordChange[] = []): Promise<void> {
  return write(db, ROLLBACK_TABLES, async (tx) => {
    for (const step of steps) {
      if (step.kind === "undo") await undo(tx, step.footprint, step.before);
      else if (step.kind === "redo") await redo(tx, step.footprint, step.after, step.block);
      else if (step.kind === "forgetNotes") await dropOutputNotes(tx, step.noteIds);
      else if (step.kind === "select") await selectAccountState(tx, step.state.row);
      else await lockAccount(tx, step.accountId);
    }
    await putSettings(tx, records);
  });
}
