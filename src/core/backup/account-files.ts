import {
  accountFileBytes,
  readAccountFile,
  withOtherStates,
  type ParsedAccountFile,
} from "../../sdk/account-files";
import { learnState, serializeState, storedStates } from "../../sdk/account-states";
import { exportAccountFile, walletFileFromSeed } from "../../sdk/accounts";
import { saveRecords } from "../../sdk/records";
import type { Account, AccountFile } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { decodeText } from "../../values/bytes";
import { badField, type MidenError } from "../../values/errors";
import { readFileInput, type FileInput } from "../../values/file-input";
import { DEFAULTS, parseAuthScheme, type AuthSchemeInput } from "../../values/options";
import { readPastedFile } from "../../values/pasted";
import { askForPersistence, usualKeyHomes } from "../accounts/create";
import { doubt, putBy } from "../accounts/doubts";
import { AccountCache, type AccountRef } from "../accounts/read";
import { leaveGenesis, lookBack, trackAccount } from "../accounts/track";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder, withKeyHome } from "../signers/signer";
import { VaultKey } from "../signers/vault-key";
import { isOpen, readJournal, recoverJournal } from "../transactions/journal";
import { reconcile, sparesOf } from "../transactions/reconcile";
import { noteBackup } from "./status";

/** Where an account comes from: a file, or for a public one its id or seed. */
export type ImportAccountOptions =
  | { type: "file"; file: AccountFile | FileInput }
  | { type: "id"; accountId: AccountRef }
  | { type: "seed"; seed: Uint8Array; mutable?: boolean; authScheme?: AuthSchemeInput };

const MAX_FILE_BYTES = 64 * 2 ** 20;
const ACCOUNT_FILE = {
  name: "an account file",
  isBinary: (bytes: Uint8Array) => decodeText(bytes.subarray(0, 4)) === "acct",
  parse: readAccountFile,
};

function badFile(reason: string): MidenError {
  return badField("file", reason);
}

async function readFile(file: AccountFile | FileInput): Promise<ParsedAccountFile> {
  const input = await readFileInput(accountFileBytes(file) ?? (file as FileInput), MAX_FILE_BYTES, () =>
    badFile(`it is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB.`),
  );
  if (input === null) throw badFile("it is not an account file as an object, text, bytes or a File.");
  return readPastedFile(input, ACCOUNT_FILE, badFile);
}

/** The account gains the file's keys, and the chain picks its state from all that the store and the file know. */
async function addFile(backend: Backend, { id, bytes, states }: ParsedAccountFile): Promise<HexId> {
  const { store } = backend;
  const homes = usualKeyHomes(backend);
  if (!homes.signer) await backend.part(VaultKey).require();
  askForPersistence(backend);
  await leaveGenesis(backend);
  await backend.write(async () => {
    if (!(await store.account(id))) await lookBack(backend, id);
    const records = [doubt(id)];
    for (const state of states) records.push(putBy(id, await learnState(store, state)));
    await saveRecords(store, records);
    await withKeyHome(backend, homes, (keystore) =>
      store.engine.run("importAccountFile", { file: bytes, external: !!keystore }, keystore),
    );
    await reconcile(backend);
  });
  return id;
}

/** The other states that the chain may end up with: where undecided transactions started, and those that are put by. */
async function otherStates(backend: Backend, id: HexId): Promise<Uint8Array[]> {
  const starts = (await readJournal(backend))
    .filter(isOpen)
    .map(({ initialCommitment }) => initialCommitment);
  const stored = (await storedStates(backend.store, id)).filter(({ commitment }) =>
    starts.includes(commitment),
  );
  const states: Uint8Array[] = [];
  for (const state of [...stored, ...(await sparesOf(backend, id))])
    states.push(await serializeState(backend.store, state));
  return states;
}

async function importSeed(
  backend: Backend,
  options: ImportAccountOptions & { type: "seed" },
): Promise<HexId> {
  const wallet = {
    seed: parseSeed(options.seed, "seed"),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
  };
  if (!usualKeyHomes(backend).signer) await backend.part(VaultKey).require();
  const file = await readFile(await walletFileFromSeed(backend.store, wallet));
  await trackAccount(backend, file.id, "seed", true);
  return addFile(backend, file);
}

/** Adds an account from its file, its id or its seed. */
export function importAccount(miden: Miden, options: ImportAccountOptions): Promise<Account> {
  return act(miden, async (backend) => {
    requireOptions(options);
    parseChoice(options.type, "type", ["file", "id", "seed"]);
    let id: HexId;
    if (options.type === "id")
      await trackAccount(backend, (id = backend.accountId(options.accountId, "accountId")), "accountId");
    else
      id = await (options.type === "seed"
        ? importSeed(backend, options)
        : addFile(backend, await readFile(options.file)));
    return (await backend.part(AccountCache).require(id, "accountId")).account;
  });
}

/** The account's state and its secret keys, in the clear, as `importAccount` reads them. */
export function exportAccount(miden: Miden, accountId: AccountRef): Promise<Uint8Array> {
  return act(miden, async (backend) => {
    const id = backend.accountId(accountId, "accountId");
    const state = await backend.part(AccountCache).require(id, "accountId");
    const viaSigner = (await keyHolder(backend, state)) === "signer" && !!backend.miden.signer?.getKeyCb;
    const exported = await backend.lock("store", async () => {
      await recoverJournal(backend);
      const file = await withKeyHome(backend, { signer: viaSigner, vault: true }, (keystore) =>
        exportAccountFile(backend.store, id, keystore),
      );
      const whole = withOtherStates(file, await otherStates(backend, id));
      await noteBackup(backend.store, {
        commitments: { [id]: (await backend.store.account(id))!.commitment },
      });
      return whole;
    });
    await backend.changes.publish("backups");
    return exported;
  });
}
