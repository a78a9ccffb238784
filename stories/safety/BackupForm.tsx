import { listSavedStores, useBackupStatus, useExportStore, type SavedStore } from "miden-hooks";
import { useEffect, useState } from "react";
import { Card, Form } from "../kit/controls";
import { useNewPassword } from "../kit/passwords";
import { download } from "../kit/files";
import { Field, Figure } from "../kit/ui";

const save = (backup: string) => download("wallet-backup.json", backup, "application/json");

/** The copies that restores have kept, newest first. */
function useSavedStores(): SavedStore[] {
  const [copies, setCopies] = useState<SavedStore[]>([]);
  useEffect(() => {
    const read = () =>
      listSavedStores().then((all) => setCopies(all.toSorted((a, b) => b.savedAt - a.savedAt)));
    void read();
    const timer = setInterval(read, 1000);
    return () => clearInterval(timer);
  }, []);
  return copies;
}

/** The file is made when it is downloaded, so it is never an old one, and only a download counts as a backup. */
export function BackupForm() {
  const { lastBackupAt, changedAccountIds, newAccountIds = [], isLoading } = useBackupStatus();
  const { exportStore } = useExportStore();
  const password = useNewPassword();
  const copies = useSavedStores();
  const [savedStoreId, setSavedStoreId] = useState("");
  const unsaved = new Set([...changedAccountIds, ...newAccountIds]).size;
  const backUp = () =>
    exportStore({
      password: password.read() || undefined,
      savedStoreId: savedStoreId || undefined,
      save,
    });
  return (
    <Card
      title="Back up"
      aside={
        !isLoading &&
        (unsaved > 0 ? (
          <span className="pill warm">Due</span>
        ) : (
          lastBackupAt && <span className="pill good">Up to date</span>
        ))
      }
    >
      <Figure
        label="Changed"
        value={isLoading ? "…" : unsaved}
        unit={`${unsaved === 1 ? "account" : "accounts"} to back up`}
      />
      <p className="muted">
        {lastBackupAt
          ? `The last backup was at ${new Date(lastBackupAt).toLocaleTimeString()}.`
          : "There is no backup yet."}{" "}
        An older one cannot spend from a private account.
      </p>
      <Form submit="Download a backup" onSubmit={backUp}>
        {copies.length > 0 && (
          <Field label="Of">
            <select value={savedStoreId} onChange={(event) => setSavedStoreId(event.target.value)}>
              <option value="">This store as it is now</option>
              {copies.map(({ id, savedAt }) => (
                <option key={id} value={id}>
                  The copy from {new Date(savedAt).toLocaleString()}
                </option>
              ))}
            </select>
          </Field>
        )}
        {password.fields}
        {password.isEmpty && <p className="muted">Without a password, the file has the keys in the clear.</p>}
      </Form>
    </Card>
  );
}
