import type { MidenWalletAdapter } from "@miden-sdk/miden-wallet-adapter-miden";
import {
  defineContract,
  useDeployContract,
  useReadContract,
  useWriteContract,
  WalletAdapterSigner,
  type WordValue,
} from "miden-hooks";
import { expectTypeOf } from "vitest";

const game = defineContract({
  namespace: "my::game",
  code: "",
  storage: { open: "bool", scores: { key: "accountId", value: "felt" } },
  procedures: {
    reset: {},
    score: { args: ["accountId"], returns: "felt" },
    state: { returns: ["bool", "word"] },
  },
});
const accountId = "0x";

export function useInferredTypes() {
  expectTypeOf(useReadContract(game, { accountId, procedure: "score", args: ["mtst1"] }).data).toEqualTypeOf<
    bigint | undefined
  >();
  expectTypeOf(useReadContract(game, { accountId, procedure: "state" }).data).toEqualTypeOf<
    [boolean, WordValue] | undefined
  >();
  expectTypeOf(useReadContract(game, { accountId, slot: "open" }).data).toEqualTypeOf<boolean | undefined>();
  expectTypeOf(useReadContract(game, { accountId, slot: "scores", key: "mtst1" }).data).toEqualTypeOf<
    bigint | undefined
  >();
  // @ts-expect-error there is no such procedure
  useReadContract(game, { accountId, procedure: "scor", args: ["mtst1"] });
  // @ts-expect-error the argument is an account
  useReadContract(game, { accountId, procedure: "score", args: [1n] });
  // @ts-expect-error a map needs its key
  useReadContract(game, { accountId, slot: "scores" });

  const { write } = useWriteContract(game);
  write({ accountId, procedure: "reset" });
  // @ts-expect-error the argument is missing
  write({ accountId, procedure: "score" });
  // @ts-expect-error it takes no argument
  write({ accountId, procedure: "reset", args: [1n] });

  const { deploy } = useDeployContract(game);
  deploy({ storage: { open: true, scores: [["mtst1", 3n]] } });
  // @ts-expect-error the slot holds a bool
  deploy({ storage: { open: 1n } });
}

declare const adapter: MidenWalletAdapter;
export const signer = <WalletAdapterSigner adapter={adapter} />;
