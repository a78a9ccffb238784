import type { Account, ContractRecipe, SlotSource } from "../../driver";
import { loadCompiler } from "../../drivers/compiler";
import type { HexId } from "../../values/account-id";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import {
  parseAuthScheme,
  parseStorageMode,
  type AuthSchemeInput,
  type StorageMode,
} from "../../values/options";
import type { WordValue } from "../../values/words";
import { askForPersistence } from "../accounts/create";
import { labelling, parseLabel } from "../accounts/labels";
import { AccountCache } from "../accounts/read";
import { syncIfNew } from "../accounts/track";
import { attemptUnder } from "../journal/attempts";
import { parseIdempotencyKey } from "../journal/intents";
import { encodeWord } from "../notes/codecs";
import { Inputs, parseInputs } from "../payments/inputs";
import { perform } from "../pipeline/call";
import { parseMaxOut } from "../pipeline/guard";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { withKeystore } from "../signers/signer";
import { parseWord } from "../runtime/words";
import { parseSource } from "./compile";
import { slotOf, sourceOfContract, type Contract, type InitialStorage } from "./define";
import { fundedContracts, parseFeeFunding, payFeeFunding, type FeeFunding } from "./funding";
import { parseNetworkNotes, type NetworkNoteTerms } from "./network-account";

/** How a contract's account is guarded, kept and first filled. */
export interface DeployContractOptions<C extends Contract = Contract> extends TransactionOptions {
  /**
   * The scheme of a new key that guards the contract. With `"none"`, anyone can call any procedure, and take
   * any assets that `wallet` lets it hold.
   * @defaultValue `"ecdsa"`
   */
  auth?: AuthSchemeInput | "none";
  /**
   * Whether anyone can read the contract. On SDK 0.13, `"network"` has the node consume the notes sent to it,
   * and needs `auth: "none"`.
   * @defaultValue `"public"`
   */
  storageMode?: StorageMode;
  /** On SDK 0.17, makes it a network account: it has no key, and the node runs these notes for it. */
  networkNotes?: NetworkNoteTerms[];
  /**
   * The slots' first values, with `[key, value]` pairs for a map.
   * @defaultValue Zeros
   */
  storage?: InitialStorage<C>;
  /**
   * Adds the basic wallet, so that the contract can hold assets.
   * @defaultValue `false`
   */
  wallet?: boolean;
  /**
   * On a chain with fees, who pays the contract how much of the fee's token for its own transactions. It
   * needs `wallet` or `networkNotes`.
   */
  feeFunding?: FeeFunding;
  /** Its name in `useAccountLabels`, from when its transaction is sent. */
  label?: string;
}

/** A deployment's transaction, and the new account. */
export interface DeployContractResult extends TransactionResult {
  /** The new contract's id, in hex. */
  accountId: string;
  /** The same, as the SDK's object. */
  account: Account;
}

/** An idempotency key is bound to this form. */
type DeployedSlot = { name: string } & (
  { value: WordValue | 0n } | { entries: { key: WordValue; value: WordValue }[] }
);

function toSource({ name, ...slot }: DeployedSlot): SlotSource {
  if ("value" in slot) return { name, value: parseWord(slot.value, name) };
  return { name, entries: slot.entries.map(({ key, value }) => [key, value]) };
}

function initialSlots(
  backend: Backend,
  contract: Contract,
  initial: Record<string, unknown>,
): DeployedSlot[] {
  const { prefix } = backend;
  for (const key of Object.keys(initial)) slotOf(contract, key);
  return Object.keys(contract.storage).map((key): DeployedSlot => {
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

/** Creates the contract's account and puts it on chain with a first transaction, which only takes its `feeFunding`. */
export function deployContract<C extends Contract>(
  miden: Miden,
  contract: C,
  options: DeployContractOptions<C> = {},
): Promise<DeployContractResult> {
  return perform(miden, "deployContract", options, async (backend, call) => {
    call.letPass();
    parseMaxOut(backend, options.maxOut);
    const label = parseLabel(options.label);
    const network = options.networkNotes && (await parseNetworkNotes(backend, options.networkNotes));
    const storageMode = parseStorageMode(options.storageMode ?? "public");
    const auth = options.auth ?? (network ? "none" : "ecdsa");
    const scheme = auth === "none" ? null : parseAuthScheme(auth, "auth");
    if (network && storageMode === "private") throw badField("storageMode", "a network account is public.");
    if ((network || storageMode === "network") && scheme !== null) {
      throw badField("auth", 'the node cannot sign for a network account, so it needs auth: "none".');
    }
    const funding = parseFeeFunding(backend, options.feeFunding, !!(options.wallet || network));
    const slots = initialSlots(backend, contract, options.storage ?? {});
    const source = await parseSource(backend, sourceOfContract(contract));
    const recipe: ContractRecipe = {
      kind: "contract",
      component: await (
        await loadCompiler(backend.store)
      ).component(source, {
        module: contract.namespace,
        slots: slots.map(toSource),
        supportsAllTypes: true,
        procedures: Object.keys(contract.procedures),
      }),
      storageMode: network ? "public" : storageMode,
      network,
      authScheme: scheme,
      hasWallet: !!options.wallet,
    };
    askForPersistence(backend);
    await syncIfNew(backend);
    const key = parseIdempotencyKey(options.idempotencyKey);
    const deployedBefore = async (): Promise<HexId | undefined> =>
      key === undefined ? undefined : (await attemptUnder(backend, key))?.intent.accountId;
    const create = (): Promise<HexId> =>
      backend.write(async () => {
        const funded = key !== undefined && (await fundedContracts.get(backend.store, key));
        if (funded) return funded;
        const id = await withKeystore(backend, { signer: false, vault: scheme !== null }, (keystore) =>
          backend.ledger.addAccount(recipe, keystore),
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
      terms: [
        "deploy",
        "package" in source ? source.package : source.code,
        slots,
        storageMode,
        scheme,
        recipe.hasWallet,
        ...(network ? [network.notes] : []),
      ],
      async build({ account }) {
        undeployed = account;
        const script = network?.deployedBy;
        const built = script
          ? { transaction: { script: async () => script, foreignAccounts: [] }, allowed: paying([]) }
          : await inputs.prepare();
        return { ...built, records: () => (label ? [labelling(created, label)] : []) };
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
