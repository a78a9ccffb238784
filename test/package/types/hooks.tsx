import * as hooks from "miden-hooks";
import { expectTypeOf } from "vitest";

type Hooks = typeof hooks;
type ErrorOf<Hook> = Hook extends (...args: never) => { error: infer Found } ? NonNullable<Found> : never;
/** The hooks whose `error` does not fit. */
type Misfits<Test extends "code" | "mock"> = {
  [Name in keyof Hooks & `use${string}`]: [ErrorOf<Hooks[Name]>] extends [never]
    ? never
    : {
        code: "code" | "outcome" | "shortMessage" extends keyof ErrorOf<Hooks[Name]> ? never : Name;
        mock: Error extends ErrorOf<Hooks[Name]> ? never : Name;
      }[Test];
}[keyof Hooks & `use${string}`];

expectTypeOf<Misfits<"code">>().toBeNever();
expectTypeOf<Misfits<"mock">>().toBeNever();

export function useErrors() {
  const sending = hooks.useSend();
  expectTypeOf(sending.error?.code).toEqualTypeOf<hooks.MidenErrorCode | undefined>();
  expectTypeOf(hooks.useSyncState().transportError?.code).toEqualTypeOf<hooks.MidenErrorCode | undefined>();
  // @ts-expect-error there is no such code
  if (sending.error?.code === "INSUFFICIENT_FUNDS") return null;
  const mock: hooks.UseSendResult = { ...sending, error: new Error("plain") };
  return [
    mock,
    <hooks.MidenProvider errorComponent={(error) => error.code} />,
    <hooks.MidenProvider errorComponent={(error: Error) => error.message} />,
  ];
}

const scores = hooks.defineContract({
  namespace: "scores",
  code: "",
  storage: { scores: { key: "accountId", value: "felt" } },
  procedures: { score: { args: ["accountId"], returns: "felt" } },
});

export function useNoAccountYet() {
  const { accountId } = hooks.useActiveAccount();
  hooks.useAccount(accountId).getBalance(accountId);
  hooks.useActivity({ accountId });
  hooks.useAssetMetadata([accountId]);
  hooks.useAutoConsume({ accountId });
  hooks.useBalance({ accountId, assetId: accountId });
  hooks.useClaims({ accountId });
  hooks.useNoteConsumability("0x", { accountId });
  hooks.useNotes({ accountId });
  hooks.useNoteStream({ accountId });
  hooks.usePswapLineagesFor(accountId);
  hooks.usePswapOrders({ offeredFaucetId: accountId, requestedFaucetId: accountId });
  hooks.useReadContract(scores, { accountId, slot: "scores", key: accountId });
  hooks.useReadContract(scores, {
    accountId,
    procedure: "score",
    args: [accountId],
    foreignAccounts: [accountId],
  });
  hooks.useSessionAccount({ owner: accountId, assetId: accountId, fund: async () => {} });
  hooks.useStorage({ accountId, slot: "scores" });
  hooks.useToken(accountId);
  // @ts-expect-error an action cannot wait for its account
  hooks.useWriteContract(scores).write({ accountId: "0x", procedure: "score", args: [accountId] });
}
