import { addContract, checkProcedure } from "../../sdk/contracts";
import { consumeRequest, expiryScript } from "../../sdk/requests";
import type { Account, AccountComponent } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { encodeWord } from "../../values/codecs";
import { badField } from "../../values/errors";
import {
  parseAuthScheme,
  parseStorageMode,
  type AuthSchemeInput,
  type StorageMode,
} from "../../values/options";
import { askForPersistence } from "../accounts/create";
import { AccountCache } from "../accounts/read";
import { leaveGenesis } from "../accounts/track";
import { requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { withKeyHome } from "../signers/signer";
import { attemptUnder } from "../transactions/attempts";
import { perform } from "../transactions/call";
import { parseMaxOut } from "../transactions/guard";
import { Inputs, parseInputs } from "../transactions/inputs";
import { parseIdempotencyKey } from "../transactions/intents";
import type { TransactionOptions, TransactionResult } from "../transactions/plan";
import { transact } from "../transactions/transact";
import { buildComponent, type SlotData } from "./compile";
import { slotOf, sourceOfContract, type Contract, type InitialStorage } from "./define";
import { fundedContracts, parseFeeFunding, payFeeFunding, type FeeFunding } from "./funding";
import { readPackage, requireProcedure } from "./packages";

/** How a contract's account is guarded, kept and first filled. */
export interface DeployContractOptions<C extends Contract = Contract> extends TransactionOptions {
  /** A new key of this scheme (default ECDSA) guards the contract. With `"none"`, anyone can call any procedure. */
  auth?: AuthSchemeInput | "none";
  /** Default `"public"`. */
  storageMode?: StorageMode;
  storage?: InitialStorage<C>;
  /** Adds the basic wallet, so that the contract can hold assets. */
  wallet?: boolean;
  /** On a chain with fees, pays the contract the token for its own transactions. It needs `wallet`. */
  feeFunding?: FeeFunding;
}

/** A deployment's transaction, and the new account. */
export interface DeployContractResult extends TransactionResult {
  /** Hex. */
  accountId: string;
  account: Account;
}

function initialSlots(backend: Backend, contract: Contract, initial: Record<string, unknown>): SlotData[] {
  const { prefix } = backend.miden.identity;
  for (const key of Object.keys(initial)) slotOf(contract, key);
  return Object.keys(contract.storage).map((key): SlotData => {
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
}

async function contractComponent(
  backend: Backend,
  contract: Contract,
  compiled: Uint8Array | null,
  slots: SlotData[],
): Promise<AccountComponent> {
  const source = compiled ? { package: compiled } : { code: contract.code };
  const component = await buildComponent(backend, { ...source, slots }, contract.namespace);
  for (const name of Object.keys(contract.procedures)) {
    if (compiled && requireProcedure(compiled, name)) continue;
    try {
      checkProcedure(component, name);
    } catch (cause) {
      throw badField(`procedures.${name}`, `the code has no \`pub proc ${name}\`.`, "COMPILE_FAILED", cause);
    }
  }
  return component;
}

/** Creates the contract's account and puts it on chain with a first transaction, which only takes its `feeFunding`. */
export function deployContract<C extends Contract>(
  miden: Miden,
  contract: C,
  options: DeployContractOptions<C> = {},
): Promise<DeployContractResult> {
  return perform(miden, "deployContract", options, async (backend, call) => {
    call.letPass();
    requireOptions(options);
    parseMaxOut(backend, options.maxOut);
    const storageMode = parseStorageMode(options.storageMode ?? "public");
    const scheme = options.auth === "none" ? null : parseAuthScheme(options.auth ?? "ecdsa", "auth");
    if (storageMode === "network" && scheme !== null) {
      throw badField("auth", 'the node cannot sign for a network account, so it needs auth: "none".');
    }
    const funding = parseFeeFunding(backend, options.feeFunding, !!options.wallet);
    const slots = initialSlots(backend, contract, options.storage ?? {});
    const compiled = await readPackage(backend, sourceOfContract(contract));
    const recipe = {
      component: await contractComponent(backend, contract, compiled, slots),
      storageMode,
      authScheme: scheme,
      hasWallet: !!options.wallet,
    };
    askForPersistence(backend);
    await leaveGenesis(backend);
    const key = parseIdempotencyKey(options.idempotencyKey);
    const deployedBefore = async (): Promise<HexId | undefined> =>
      key === undefined ? undefined : (await attemptUnder(backend, key))?.intent.accountId;
    const create = (): Promise<HexId> =>
      backend.write(async () => {
        const funded = key !== undefined && (await fundedContracts.get(backend.store, key));
        if (funded) return funded;
        const id = await withKeyHome(backend, { signer: false, vault: scheme !== null }, (keystore) =>
          addContract(backend.store, recipe, keystore),
        );
        if (funding && key !== undefined) await fundedContracts.save(backend.store, key, id);
        return id;
      });
    const created = (await deployedBefore()) ?? (await create());
    const paid = funding && (await payFeeFunding(call, created, funding, options));
    const inputs = new Inputs(backend, created, paid ? parseInputs(paid, "feeFunding") : []);

    let undeployed: Account | null | undefined;
    const result = await transact(call, created, options, {
      field: "contract",
      relay: "payments",
      terms: ["deploy", compiled ?? contract.code, slots, storageMode, scheme, recipe.hasWallet],
      async build({ account }) {
        undeployed = account;
        return {
          ...(await inputs.prepare()),
          request: (expiresIn) => consumeRequest(inputs.notes, expiryScript(backend.store, expiresIn)),
        };
      },
    });
    // Another call with the same key may have come first, and then this one has built nothing.
    const accountId = undeployed ? created : (await deployedBefore())!;
    const account = await backend
      .part(AccountCache)
      .require(accountId, "contract")
      .then(
        (state) => state.account,
        // The store may have closed since the submission.
        (error: unknown) => undeployed ?? Promise.reject(error),
      );
    return { ...result, accountId, account };
  });
}
