import { COUNTER_CODE, INCREMENT_CODE } from "./drivers/app";

/** A contract with every codec, shared by the suites. */
export const COUNTER = {
  namespace: "external_contract::counter_contract",
  code: COUNTER_CODE,
  storage: {
    count: { value: "felt", name: "miden::tutorials::counter" },
    scores: { key: "accountId", value: "felt" },
    ranks: { key: "accountId", value: "felt" },
    owner: "accountId",
    open: "bool",
  },
  procedures: {
    get_count: { returns: "felt" },
    increment_count: {},
    set_score: { args: ["accountId", "felt"] },
    get_score: { args: ["accountId"], returns: "felt" },
    echo: { args: ["bool", "word", "accountId", "felt"], returns: ["bool", "word", "accountId", "felt"] },
  },
};

export const COUNTER_LIBRARY = { namespace: COUNTER.namespace, code: COUNTER.code };

export const INCREMENT = { code: INCREMENT_CODE, libraries: [COUNTER_LIBRARY], inputs: { isWanted: "bool" } };
