import {
  exportAccountFile,
  readAccountFile,
  walletFileFromSeed,
  type SerializedAccountFile,
} from "../../sdk/accounts";
import type { Account, AccountFile } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { parseChoice, parseSeed } from "../../values/arguments";
import { badField } from "../../values/errors";
import { DEFAULTS, parseAuthScheme, type AuthSchemeInput } from "../../values/options";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { keyHolder, withSigner } from "../signers/signer";
import { askForPersistence, signerTakesKeys } from "./create";
import { AccountCache, type AccountRef } from "./read";
import { trackAccount } from "./track";

/** Where an account comes from: a file, or for a public one its id or seed. */
export type ImportAccountOptions =
  | { type: "file"; file: AccountFile | Uint8Array | ArrayBuffer }
  | { type: "id"; accountId: AccountRef }
  | { type: "seed"; seed: Uint8Array; mutable?: boolean; authScheme?: AuthSchemeInput };

function readFile(file: unknown): SerializedAccountFile {
  try {
    return readAccountFile(file);
  } catch {
    // The SDK's message is left out, since it may quote bytes of a key.
    throw badField("file", "it is not an account file, or it is damaged.");
  }
}

/** An account that is already here keeps its state unless the file's is newer, and gains the file's keys. */
async function addFile(backend: Backend, file: SerializedAccountFile): Promise<HexId> {
  const request = { file: file.bytes, external: signerTakesKeys(backend) };
  askForPersistence(backend);
  await backend.write(() =>
    withSigner(backend, (keystore) => backend.store.engine.run("importAccountFile", request, keystore)),
  );
  return file.id;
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
  const file = readFile(await walletFileFromSeed(backend.store, wallet));
  await trackAccount(backend, file.id, "seed");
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
        : addFile(backend, readFile(options.file)));
    return (await backend.part(AccountCache).require(id, "accountId")).account;
  });
}

/** The account's state and its secret keys, in the clear, as `importAccount` reads them. */
export function exportAccount(miden: Miden, accountId: AccountRef): Promise<Uint8Array> {
  return act(miden, async (backend) => {
    const id = backend.accountId(accountId, "accountId");
    const state = await backend.part(AccountCache).require(id, "accountId");
    const viaSigner = (await keyHolder(backend, state)) === "signer" && !!backend.miden.signer?.getKeyCb;
    return backend.lock("store", () =>
      viaSigner
        ? withSigner(backend, (keystore) => exportAccountFile(backend.store, id, keystore))
        : exportAccountFile(backend.store, id),
    );
  });
}
