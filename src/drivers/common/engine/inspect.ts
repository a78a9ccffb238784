import { fromHex } from "../../../values/bytes";
import { Connection } from "../connection";
import type { KeyRow } from "../keys";
import { line } from "../line";
import { sdk } from "../load";
import { hexOf, take } from "../objects";

/** Decodes everything in a store, and throws if anything does not decode or does not add up. */
export async function inspect({
  storeName,
  keys = [],
}: {
  storeName: string;
  keys?: KeyRow[];
}): Promise<void> {
  const { AuthSecretKey, NoteFilter, NoteFilterTypes, TransactionFilter } = sdk();
  const { accounts, notes, tables } = line();
  const connection = new Connection({ rpcUrl: null, storeName });
  const client = await connection.open();
  try {
    const db = await connection.database();
    for (const header of await client.getAccounts()) {
      // A contract that the SDK cannot read must not keep the rest of a backup from being restored.
      const account = await client.getAccount(header.id()).catch((error: unknown) => {
        if (accounts.twinMaps?.isFailure(error) && !header.id().isPrivate()) return header;
        throw error;
      });
      const commitment = account && accounts.commitmentOf(account);
      if (!commitment || !(await tables.readState(db, hexOf(header.id()), commitment))) {
        throw new Error(`account ${header.id().toString()} does not match its commitment`);
      }
    }
    for (const row of [...keys, ...((await db.getAll("accountAuth")) as KeyRow[])]) {
      const key = AuthSecretKey.deserialize(fromHex(row.secretKeyHex));
      if (key.publicKey().toCommitment().toHex() !== row.pubKeyCommitmentHex)
        throw new Error("a key is damaged");
    }
    for (const note of await client.getInputNotes(new NoteFilter(NoteFilterTypes.All))) {
      if (!(await db.count("inputNotes", take(note.details(), notes.keyOf))))
        throw new Error("a note does not match its id");
      note.free();
    }
    for (const note of await client.getOutputNotes(new NoteFilter(NoteFilterTypes.All))) note.free();
    for (const record of await client.getTransactions(TransactionFilter.all())) record.free();
    await client.listTags();
  } finally {
    connection.close();
  }
}
