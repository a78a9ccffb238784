import type {
  Account,
  AccountStorage,
  AccountStorageMode,
  StorageView,
  WebClient,
} from "@miden-sdk/miden-sdk";
import { write } from "../../platform/tables";
import { badField } from "../../values/errors";
import { safeLink } from "../../values/links";
import type { SchemeNumber, StorageMode } from "../../values/options";
import { draftWith } from "../common/engine/accounts";
import type { AccountForms } from "../common/line";
import { sdk } from "../common/load";
import { bytesOf, take, toAccountId } from "../common/objects";
import { fileWith, fromTail, keysOf, toTail } from "./account-files";
import { within } from "./messages";
import { reseed } from "./seeded-faucets";
import { FAUCET_SLOTS } from "./tables/states";

const [ECDSA, FALCON] = [1, 2];
const SCHEME_SLOT = "miden::standards::auth::singlesig::scheme";

export function schemeOf(scheme: SchemeNumber): number {
  return scheme === 1 ? ECDSA : FALCON;
}

function modeOf(storageMode: StorageMode): AccountStorageMode {
  if (storageMode !== "network") return sdk().AccountStorageMode.tryFromStr(storageMode);
  throw badField(
    "storageMode",
    "on Miden 0.17 only a contract with networkNotes is a network account.",
    "UNSUPPORTED",
  );
}

/** The SDK wraps an account's storage in a view, which reads a map in another way. */
function storageOf(account: Account): AccountStorage {
  return (account.storage() as unknown as StorageView).raw;
}

export const accounts: AccountForms = {
  commitmentOf: (account) => account.to_commitment().toHex(),
  storageOf,
  isFaucet: (account) =>
    take(storageOf(account), (storage) => storage.getSlotNames().some((name) => FAUCET_SLOTS.includes(name))),
  // Any other way to sign is taken to be slow.
  isSlowToProve: (storage) =>
    storage.getSlotNames().some((name) => name.includes("::auth::")) &&
    storage.getItem(SCHEME_SLOT)?.toU64s()[0] !== BigInt(ECDSA),
  isNetwork: (account) => account.isNetworkAccount(),
  textsOf: (faucet) => ({
    name: faucet.tokenName() || undefined,
    description: faucet.description() || undefined,
    logoUri: safeLink(faucet.logoUri()),
    link: safeLink(faucet.externalLink()),
  }),
  networkParts({ notes, deployedBy }, feeAssetId) {
    const { AccountComponent, NoteScriptFee, Word } = sdk();
    return AccountComponent.createNetworkAuthComponents(
      notes.map(({ root, price }) => new NoteScriptFee(Word.fromHex(root), price)),
      toAccountId(feeAssetId),
      deployedBy && [deployedBy.root()],
    );
  },
  supplyOf: (_account, faucet) => faucet.tokenSupply().asInt(),
  schemeOf,
  builder: (seed, storageMode) => new (sdk().AccountBuilder)(seed).storageMode(modeOf(storageMode)),
  async draft(scratch, recipe, seed) {
    const [mode, scheme] = [modeOf(recipe.storageMode), schemeOf(recipe.authScheme)];
    const made = await draftWith(scratch, (client) =>
      recipe.kind === "wallet"
        ? (client as WebClient).newWallet(mode, scheme, recipe.seed, true)
        : (client as WebClient).newFaucet(
            mode,
            false,
            recipe.name ?? recipe.symbol,
            recipe.symbol,
            recipe.decimals,
            recipe.maxSupply,
            scheme,
            true,
          ),
    );
    if (!seed || recipe.kind === "wallet") return made;
    return reseed(made, within(await accounts.fileOf(scratch, made.account, []), 1)(1)[0]!, recipe, seed);
  },
  add: (client, account, overwrite) => (client as WebClient).newAccount(account, overwrite, true),
  /** Only a store can turn an account into the message that a file has of it. */
  async fileOf(scratch, account, keys) {
    const file = await scratch.withKeystore(
      async () => undefined,
      async (client) => {
        if (!(await client.getAccount(account.id()))) await accounts.add(client, account, false);
        await write(await scratch.database(), ["accountKeyMapping"], (tx) =>
          tx.objectStore("accountKeyMapping").clear(),
        );
        return bytesOf(await client.exportAccountFile(account.id()));
      },
    );
    return fileWith(within(file, 1)(1)[0]!, keys);
  },
  keysOf,
  toTail,
  fromTail,
};
