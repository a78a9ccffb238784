import type {
  Account,
  AccountFile,
  AccountRef,
  ParsedAccountFile,
  StoredState,
  WalletRecipe,
} from "../../driver";
import { formats } from "../../drivers";
import { saveRecords } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { badField, hasCode, inShort, type MidenError } from "../../values/errors";
import { readFileAs, type FileInput } from "../../values/file-input";
import { DEFAULTS, parseAuthScheme, type AuthSchemeInput } from "../../values/options";
import { askForPersistence, usualKeystores } from "../accounts/create";
import { walletsFrom } from "../accounts/derived";
import { AccountCache } from "../accounts/read";
import { syncIfNew, lookBack, trackAccount } from "../accounts/track";
import { keepAsSpare, markUnreconciled } from "../accounts/unreconciled";
import { readJournal, recoverJournal } from "../journal/journal";
import { reconcile, sparesOf } from "../journal/reconcile";
import { isOpen } from "../journal/states";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder, withKeystore } from "../signers/signer";
import { VaultKey } from "../signers/vault-key";
import { recordBackup } from "./status";

/** Where an account comes from: a file, or for a public one its id or seed. */
export type ImportAccountOptions =
  | {
      /** Where the account comes from. By id or seed, it must be public and on chain. */
      type: "file";
      /** With `"file"`, what `exportAccount` gave. */
      file: AccountFile | FileInput;
    }
  | {
      type: "id";
      /** With `"id"`, the account to watch. The store gets no key for it. */
      accountId: AccountRef;
    }
  | {
      type: "seed";
      /** With `"seed"`, the `initSeed` that the wallet was made from. */
      seed: Uint8Array;
      /**
       * With `"seed"`, what the wallet was made with.
       * @defaultValue `true`
       */
      mutable?: boolean;
      /**
       * With `"seed"`, what the wallet was made with.
       * @defaultValue `"falcon"`
       */
      authScheme?: AuthSchemeInput;
    };

const MAX_FILE = { bytes: 64 * 2 ** 20, inWords: "the limit of 64 MiB" };

function readFile(file: AccountFile | FileInput): Promise<ParsedAccountFile> {
  const given = formats().toPlain("accountFile", file) ?? file;
  return readFileAs(given, formats().accountFile, MAX_FILE, (reason) =>
    inShort("This is not an account file, or it is damaged.", badField("file", reason)),
  );
}

/** The account gains the file's keys, and the chain picks its state from all that the store and the file know. */
export async function addFile(backend: Backend, file: ParsedAccountFile): Promise<HexId> {
  const [{ store, ledger }, { id, states }] = [backend, file];
  const keystores = usualKeystores(backend);
  if (!keystores.signer) await backend.part(VaultKey).require();
  askForPersistence(backend);
  await syncIfNew(backend);
  await backend.write(async () => {
    if (!(await ledger.head(id))) await lookBack(backend, id);
    const records = [markUnreconciled(id)];
    for (const state of states) records.push(keepAsSpare(id, await ledger.learnState(state)));
    await saveRecords(store, records);
    await withKeystore(backend, keystores, (keystore) => ledger.addAccount({ kind: "file", file }, keystore));
    await reconcile(backend);
  });
  return id;
}

/** The other states that the chain may end up with: where undecided transactions started, and the spare ones. */
async function otherStates(backend: Backend, id: HexId): Promise<StoredState[]> {
  const starts = (await readJournal(backend))
    .filter(isOpen)
    .map(({ initialCommitment }) => initialCommitment);
  const stored = (await backend.ledger.states(id)).filter(({ commitment }) => starts.includes(commitment));
  return [...stored, ...(await sparesOf(backend, id))];
}

/** Names the option in which a seed's wallet differs from the one that was asked for, if that wallet is on chain. */
async function otherWalletOf({ ledger, chain }: Backend, asked: WalletRecipe): Promise<MidenError | null> {
  for (const other of (["public", "private"] as const).flatMap((mode) => walletsFrom(asked.seed!, mode))) {
    const { id } = await ledger.deriveAccount(other);
    if (!(await chain.commitmentOf(id, [])).commitment) continue;
    const refusal = (field: string, reason: string, shortMessage: string): MidenError =>
      inShort(shortMessage, badField(field, reason, "ACCOUNT_NOT_FOUND"));
    if (other.storageMode !== "public")
      return refusal(
        "seed",
        `its wallet ${id} is private, so the chain has only a hash of its state. Import its file, or restore a backup.`,
        "This wallet is private, so it can come back only from a backup.",
      );
    const [field, value] =
      other.authScheme === asked.authScheme
        ? ["mutable", other.mutable]
        : ["authScheme", other.authScheme === 1 ? '"ecdsa"' : '"falcon"'];
    return refusal(
      field,
      `the seed's wallet ${id} was made with ${field}: ${value}.`,
      "This wallet was made with other settings.",
    );
  }
  return null;
}

async function importSeed(
  backend: Backend,
  options: ImportAccountOptions & { type: "seed" },
): Promise<HexId> {
  const wallet: WalletRecipe = {
    kind: "wallet",
    storageMode: "public",
    seed: parseSeed(options.seed, "seed"),
    mutable: options.mutable ?? DEFAULTS.WALLET_MUTABLE,
    authScheme: parseAuthScheme(options.authScheme),
  };
  if (!usualKeystores(backend).signer) await backend.part(VaultKey).require();
  const file = await backend.ledger.deriveAccount(wallet);
  await trackAccount(backend, file.id, "seed", true).catch(async (error: unknown) => {
    const isMissing = hasCode(error, "ACCOUNT_NOT_FOUND") && backend.chain.facts.isShared;
    throw (isMissing && (await otherWalletOf(backend, wallet))) || error;
  });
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
      const states = await otherStates(backend, id);
      const whole = await withKeystore(backend, { signer: viaSigner, vault: true }, (keystore) =>
        backend.ledger.exportAccount(id, states, keystore),
      );
      await recordBackup(backend.store, {
        commitments: { [id]: (await backend.ledger.head(id))!.commitment },
      });
      return whole;
    });
    await backend.changes.publish("backups");
    return exported;
  });
}
