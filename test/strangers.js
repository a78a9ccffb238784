/** Notes that a stranger might send, shared by the suites. */

import { COUNTER_LIBRARY } from "./counter";
import { noteOf, sending, strangersScript, WHEN } from "./drivers/app";

/**
 * A note under the tag of `to`. It is a standard payment to `payTo`, or else has the script that `spec` describes.
 * Notes with the same `serial` have the same details. On 0.13 that gives them one id, whoever sends them.
 */
export async function buildNote(
  { sdk, core, miden },
  from,
  { to, payTo, carries, isPrivate, serial, ...spec },
) {
  const compile = () =>
    core.compileNoteScript(miden, {
      code: strangersScript({ ...spec, to, carries }),
      libraries: [COUNTER_LIBRARY],
    });
  return noteOf(sdk, {
    from,
    to,
    payTo,
    isPrivate,
    assets: carries && [{ assetId: from, ...carries }],
    serialNumber: serial && [0, 0, 0, serial],
    script: payTo ? undefined : await compile(),
  });
}

/**
 * Makes notes from a new account: a faucet if they carry anything, else a wallet. `submit` puts them on chain without
 * applying them to the store, so that even the sandbox's one store meets them as a stranger's. So a wallet can submit
 * again only if the first spec gives it the `storageMode` "public".
 */
export async function prepareNotes(tools, specs) {
  const { sdk, core, miden } = tools;
  const account = specs.some(({ carries }) => carries)
    ? await core.createFaucet(miden, { tokenSymbol: "BAIT", maxSupply: 10_000n, authScheme: "ecdsa" })
    : await core.createWallet(miden, { authScheme: "ecdsa", storageMode: specs[0].storageMode });
  const from = account.id().toString();
  const notes = [];
  for (const spec of specs) notes.push(await buildNote(tools, from, spec));
  return {
    from,
    notes,
    ids: notes.map((note) => note.id().toString()),
    async submit(chosen = notes) {
      await miden.sync();
      const backend = await miden.ready();
      const result = await backend.client.executeTransaction(account.id(), sending(sdk, chosen).build());
      const proof = (await backend.client.proveTransaction(result)).serialize();
      await backend.lock("store", () =>
        backend.chain.submit({ result: result.serialize() }, { bytes: proof }),
      );
    },
  };
}

/** An id that shares the tag of `id`, and differs in one digit. */
export const neighbourOf = (id) => `${id.slice(0, -1)}${id.endsWith("0") ? "1" : "0"}`;

/** What a generated script does, and when. `fc` is fast-check, which the test app does not bundle. */
export const strangersSpec = (fc) =>
  fc.record({
    when: fc.constantFrom(
      ...["inCompany", "notFirst", "oddBlock", "richer", "always"].filter((when) => WHEN[when]),
    ),
    does: fc.constantFrom("take", "take", "writeStorage", "createNote", "fail", "dawdle"),
    amount: fc.bigInt(1n, 40n),
  });
