import { sdk } from "../../sdk/load";
import { hexOf } from "../../sdk/objects";
import type { Account, AccountComponent } from "../../sdk/types";
import { randomBytes } from "../../values/bytes";
import { encodeWord } from "../../values/codecs";
import { badField } from "../../values/errors";
import {
  parseAuthScheme,
  parseStorageMode,
  type AuthSchemeInput,
  type StorageMode,
} from "../../values/options";
import { askForPersistence } from "../accounts/create";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { transact, type TransactionOptions, type TransactionResult } from "../transactions/pipeline";
import { buildComponent, type SlotData } from "./compile";
import { slotOf, type Contract, type InitialStorage } from "./define";

export interface DeployContractOptions<C extends Contract = Contract> extends TransactionOptions {
  /** A new key of this scheme (default ECDSA) guards the contract. With `"none"`, anyone can call any procedure. */
  auth?: AuthSchemeInput | "none";
  /** Default `"public"`. */
  storageMode?: StorageMode;
  storage?: InitialStorage<C>;
  /** Adds the basic wallet, so that the contract can hold assets. */
  wallet?: boolean;
}

export interface DeployContractResult extends TransactionResult {
  /** Hex. */
  accountId: string;
  account: Account;
}

function contractComponent(
  backend: Backend,
  contract: Contract,
  initial: Record<string, unknown>,
): AccountComponent {
  const { prefix } = backend.miden.identity;
  for (const key of Object.keys(initial)) slotOf(contract, key);
  const slots = Object.keys(contract.storage).map((key): SlotData => {
    const slot = slotOf(contract, key);
    const field = `storage.${key}`;
    const given = initial[key];
    if (!slot.key)
      return {
        name: slot.name,
        value: given === undefined ? 0n : encodeWord(slot.value, given, field, prefix),
      };
    const entries = Array.from((given ?? []) as Iterable<[unknown, unknown]>, ([mapKey, value]) => ({
      key: encodeWord(slot.key!, mapKey, field, prefix),
      value: encodeWord(slot.value, value, field, prefix),
    }));
    return { name: slot.name, entries };
  });
  const component = buildComponent(backend, { code: contract.code, slots }, contract.namespace);
  for (const name of Object.keys(contract.procedures)) {
    try {
      component.getProcedureHash(`nofile::${name}`);
    } catch (cause) {
      throw badField(`procedures.${name}`, `the code has no \`pub proc ${name}\`.`, "COMPILE_FAILED", cause);
    }
  }
  return component;
}

/** Creates the contract's account and puts it on chain with a first, empty transaction. */
export function deployContract<C extends Contract>(
  miden: Miden,
  contract: C,
  options: DeployContractOptions<C> = {},
): Promise<DeployContractResult> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const {
      AccountBuilder,
      AccountComponent,
      AccountStorageMode,
      AccountType,
      AuthSecretKey,
      TransactionRequestBuilder,
    } = sdk();
    const storageMode = parseStorageMode(options.storageMode ?? "public");
    const scheme = options.auth === "none" ? null : parseAuthScheme(options.auth ?? "ecdsa", "auth");
    if (storageMode === "network" && scheme !== null) {
      throw badField("auth", 'the node cannot sign for a network account, so it needs auth: "none".');
    }
    const key =
      scheme === null ? null : scheme === 1 ? AuthSecretKey.ecdsaWithRNG() : AuthSecretKey.rpoFalconWithRNG();
    const base = new AccountBuilder(randomBytes(32))
      .accountType(AccountType.RegularAccountImmutableCode)
      .storageMode(AccountStorageMode.tryFromStr(storageMode))
      .withComponent(contractComponent(backend, contract, options.storage ?? {}));
    const guarded = key
      ? base.withAuthComponent(AccountComponent.createAuthComponentFromSecretKey(key))
      : base.withNoAuthComponent();
    const { account } = (options.wallet ? guarded.withBasicWalletComponent() : guarded).build();
    const accountId = hexOf(account.id());

    askForPersistence(backend);
    await backend.write(() =>
      backend.connection.withStore(async (client) => {
        if (key) await client.addAccountSecretKeyToWebStore(account.id(), key);
        await client.newAccount(account, false);
      }),
    );
    const result = await transact(backend, accountId, options, {
      field: "contract",
      relay: "payments",
      build: () => new TransactionRequestBuilder().build(),
    });
    return { ...result, accountId, account: (await backend.accounts.require(accountId, "contract")).account };
  });
}
