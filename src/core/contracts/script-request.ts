import { isStorageRequirements, scriptRequestOf, type ForeignCall } from "../../sdk/contracts";
import type { AccountStorageRequirements, AdviceInputs, TransactionScript } from "../../sdk/types";
import { storageModeOf } from "../../values/account-id";
import { badField } from "../../values/errors";
import { isRecord } from "../../values/json";
import { parseFelt, parseWord, type WordInput } from "../../values/words";
import type { AccountRef } from "../accounts/read";
import { reachTip } from "../accounts/track";
import type { Backend } from "../runtime/backend";

/** The map keys that a script reads in a foreign account, by slot name. */
export type StorageKeys = Record<string, WordInput[]>;

export type ForeignAccountInput =
  AccountRef | { id: AccountRef; storage?: AccountStorageRequirements | StorageKeys };

export interface AdviceData {
  map?: Iterable<readonly [key: WordInput, values: (bigint | number)[]]>;
  /** The first value is read first. */
  stack?: (bigint | number)[];
}

export interface ScriptInputs {
  foreignAccounts?: ForeignAccountInput[];
  adviceInputs?: AdviceData | AdviceInputs;
}

export function foreignRef(input: ForeignAccountInput): {
  id: AccountRef;
  storage?: AccountStorageRequirements | StorageKeys;
} {
  return isRecord(input) && "id" in input && typeof input.id !== "function"
    ? (input as { id: AccountRef })
    : { id: input as AccountRef };
}

async function buildForeign(
  backend: Backend,
  input: ForeignAccountInput,
  field: string,
): Promise<ForeignCall> {
  const { id: reference, storage = {} } = foreignRef(input);
  const id = backend.accountId(reference, field);
  if (storageModeOf(id) === "private")
    throw badField(field, `${id} is private, and only public accounts can be called.`);
  // The embedded chain panics on an account that it lacks.
  if (backend.store.isSandbox && !(await backend.store.account(id))?.nonce) {
    throw badField(
      field,
      `${id} is not on this chain. An account gets there with its first transaction.`,
      "ACCOUNT_NOT_FOUND",
    );
  }
  if (isStorageRequirements(storage)) return { id, storage };
  return {
    id,
    storage: Object.entries(storage).map(([slot, keys]) => [
      slot,
      keys.map((key) => parseWord(key, `${field}.storage`)),
    ]),
  };
}

export function parseAdvice(advice: ScriptInputs["adviceInputs"] = {}): {
  map: [bigint[], bigint[]][];
  stack: bigint[];
} {
  if ("mappedValues" in advice) {
    const reason = "this SDK cannot list an AdviceInputs object's map. Pass { map, stack } as plain data.";
    throw badField("adviceInputs", reason, "UNSUPPORTED");
  }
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

export async function scriptRequest(
  backend: Backend,
  script: TransactionScript,
  foreignAccounts: ForeignAccountInput[] = [],
  adviceMap: [bigint[], bigint[]][] = [],
): Promise<Uint8Array> {
  const foreign = await Promise.all(
    foreignAccounts.map((input, index) => buildForeign(backend, input, `foreignAccounts[${index}]`)),
  );
  // A foreign account is asked for at the store's height, and a node keeps only its last 50 blocks.
  if (foreign.length > 0) await reachTip(backend);
  return scriptRequestOf(script, foreign, adviceMap);
}
