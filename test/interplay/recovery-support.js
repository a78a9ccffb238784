import * as core from "miden-hooks/core";
import { expect } from "vitest";
import { memoryStorage } from "../memory-storage";
import { closeAll, eventually, open } from "./support";

export const reaches = (miden, state) =>
  eventually(async () => expect(await core.getRecovery(miden)).toMatchObject(state));
export const saved = (miden) => reaches(miden, { status: "saved" });

/** The funded store with a phrase, and all of it saved. */
export async function backedUp(options) {
  const storage = memoryStorage();
  const config = { recovery: { storage, ...options } };
  const miden = await open(config);
  const phrase = await core.createRecoveryPhrase(miden);
  await saved(miden);
  return { miden, storage, phrase, config };
}

/** What the old device had not saved by now, it never does. */
export async function newDevice(config) {
  await closeAll();
  await core.loseDevice(await open());
  await closeAll();
  return open(config);
}

export async function recovered({ config, phrase }) {
  const miden = await newDevice(config);
  return [miden, await core.recoverFromPhrase(miden, phrase)];
}
