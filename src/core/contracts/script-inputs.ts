import type {
  AccountRef,
  AccountStorageRequirements,
  ForeignAccountInput,
  ForeignCall,
  ScriptInputs,
  StorageKeys,
  ViewInputs,
} from "../../driver";
import { badField } from "../../values/errors";
import { isRecord } from "../../values/json";
import { parseFelt } from "../../values/words";
import { syncIfStale } from "../accounts/track";
import type { Backend } from "../runtime/backend";
import { isPrivateId } from "../runtime/ids";
import { parseWord } from "../runtime/words";

export function foreignRef(input: ForeignAccountInput): {
  id: AccountRef;
  storage?: AccountStorageRequirements | StorageKeys;
} {
  return isRecord(input) && "id" in input && typeof input.id !== "function"
    ? (input as { id: AccountRef })
    : { id: input as AccountRef };
}

async function parseForeign(
  backend: Backend,
  input: ForeignAccountInput,
  field: string,
): Promise<ForeignCall> {
  const { id: reference, storage = {} } = foreignRef(input);
  const id = backend.accountId(reference, field);
  if (isPrivateId(id)) throw badField(field, `${id} is private, and only public accounts can be called.`);
  if (!backend.chain.facts.isShared && !(await backend.ledger.head(id))?.nonce) {
    throw badField(
      field,
      `${id} is not on this chain. An account gets there with its first transaction.`,
      "ACCOUNT_NOT_FOUND",
    );
  }
  if (typeof (storage as StorageKeys).free === "function")
    return { id, storage: storage as AccountStorageRequirements };
  return {
    id,
    storage: Object.entries(storage as StorageKeys).map(([slot, keys]) => [
      slot,
      keys.map((key) => parseWord(key, `${field}.storage`)),
    ]),
  };
}

export function parseAdvice(advice: ScriptInputs["adviceInputs"] = {}): ViewInputs["advice"] {
  if ("mappedValues" in advice) return advice;
  const unknown = Object.keys(advice).find((key) => key !== "map" && key !== "stack");
  if (unknown)
    throw badField(`adviceInputs.${unknown}`, "this SDK can carry only map and stack.", "UNSUPPORTED");
  const felts = (values: (bigint | number)[], field: string): bigint[] =>
    values.map((value) => parseFelt(value, field));
  return {
    map: Array.from(advice.map ?? [], ([key, values]) => [
      parseWord(key, "adviceInputs.map"),
      felts(values, "adviceInputs.map"),
    ]),
    stack: felts(advice.stack ?? [], "adviceInputs.stack"),
  };
}

export async function parseForeignAccounts(
  backend: Backend,
  foreignAccounts: ForeignAccountInput[] = [],
): Promise<ForeignCall[]> {
  const foreign = await Promise.all(
    foreignAccounts.map((input, index) => parseForeign(backend, input, `foreignAccounts[${index}]`)),
  );
  // A foreign account is asked for at the store's height, and a node keeps only its last 50 blocks.
  if (foreign.length > 0) await syncIfStale(backend);
  return foreign;
}
