/** The examples of the specification, in its own shapes. */
import * as hooks from "miden-hooks";
import { expect, test } from "vitest";
import { COUNTER } from "../counter";
import { foreignCall, SPECIFIED } from "../drivers";
import { alice, carol, customNoteRequest, eventually, gold, mount, pay, sdk } from "./support/app";

const { AccountBuilder, AccountStorageMode, StorageSlot, TransactionRequestBuilder } = sdk;
const counterContractCode = COUNTER.code;

test("useCompile, useTransaction and useExecuteProgram", async () => {
  const app = await mount(() => ({
    compile: hooks.useCompile(),
    transaction: hooks.useTransaction(),
    program: hooks.useExecuteProgram(),
  }));
  const { component, txScript, noteScript, isReady } = app.compile;
  expect(isReady).toBe(true);
  const counterComponent = await component({
    code: counterContractCode,
    slots: [StorageSlot.emptyValue("miden::tutorials::counter")],
  });
  const libraries = [{ namespace: "external_contract::counter_contract", code: counterContractCode }];
  const script = await txScript({
    code: SPECIFIED.txScript,
    libraries,
  });
  const attachScript = await noteScript({
    code: SPECIFIED.noteScript,
  });

  const { account: contractAccount } = new AccountBuilder(new Uint8Array(32))
    .storageMode(AccountStorageMode.public())
    .withComponent(counterComponent)
    .withNoAuthComponent()
    .build();
  await app.miden.client.newAccount(contractAccount, false);
  const { execute } = app.transaction;
  const prebuiltRequest = new TransactionRequestBuilder().withCustomScript(script).build();
  await execute({ accountId: contractAccount, request: prebuiltRequest });
  await execute({
    accountId: contractAccount,
    request: () => new TransactionRequestBuilder().withCustomScript(script).build(),
  });
  expect(prebuiltRequest.serialize().length).toBeGreaterThan(0);

  const compiledTxScript = await txScript({
    code: foreignCall(contractAccount.id().toString(), "get_count"),
    libraries,
  });
  const result = await app.program.execute({
    accountId: alice,
    script: compiledTxScript,
    foreignAccounts: [contractAccount],
  });
  expect([result.stack.length, result.stack[0]]).toEqual([16, 2n]);

  const request = () => customNoteRequest(attachScript, { isPrivate: true });
  expect(
    (await execute({ accountId: alice, request: request(), privateNoteTarget: carol })).privateNotes,
  ).toMatchObject([{ status: "delivered" }]);
  // Without a target, a private note with a custom script is not published.
  expect((await execute({ accountId: alice, request: request() })).privateNotes).toMatchObject([
    { status: "handover" },
  ]);
});

test("useSessionAccount, the store and note hooks, and useSyncControl", async () => {
  const app = await mount(() => {
    const { send } = hooks.useSend();
    const session = hooks.useSessionAccount({
      fund: async (sessionAccountId) => {
        await send(pay(10n, { to: sessionAccountId }));
      },
      assetId: gold,
      walletOptions: { storageMode: "private", mutable: true },
      pollIntervalMs: 3_000,
      maxWaitMs: 60_000,
    });
    return {
      session,
      list: hooks.useNotes(),
      ...hooks.useExportStore(),
      ...hooks.useImportStore(),
      ...hooks.useExportNote(),
      ...hooks.useImportNote(),
      ...hooks.useSyncControl(),
      sandbox: hooks.useSandbox(),
    };
  });
  await app.session.initialize();
  await eventually(() =>
    expect(app.session).toMatchObject({
      isReady: true,
      step: "ready",
      error: null,
      sessionAccountId: expect.stringMatching(/^mtst1/),
    }),
  );

  app.pauseSync();
  const dump = await app.exportStore();
  const noteId = app.list.noteSummaries[0].id;
  const noteBytes = await app.exportNote(noteId);
  await app.sandbox.reset();
  await eventually(() => expect([app.session.isReady, app.list.notes]).toEqual([false, []]));

  await app.importStore(dump, app.miden.client.storeIdentifier(), { skipSync: false });
  await eventually(() => expect([app.session.balance, app.list.notes.length]).toEqual([10n, 3]));
  expect(await app.importNote(noteBytes)).toBe(noteId);
  expect([app.isPaused, app.session.isReady]).toEqual([true, true]);
  app.resumeSync();
});
