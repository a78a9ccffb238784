import type { RecoveryStorage } from "miden-hooks";
import { create } from "zustand";

export const useCloud = create(() => ({ isDown: false }));

export const emptyCloud = () => caches.delete("story-cloud");

async function open() {
  if (useCloud.getState().isDown) throw new Error("The story has switched it off.");
  return caches.open("story-cloud");
}

/** Stands in for a server, in a part of the browser that the lost device leaves alone. An app would use `httpStorage`. */
export const cloud: RecoveryStorage = {
  async read(name) {
    const object = await (await open()).match(name);
    return object
      ? { data: new Uint8Array(await object.arrayBuffer()), version: object.headers.get("ETag")! }
      : null;
  },
  write: async (name, data, version) =>
    navigator.locks.request("story-cloud", async () => {
      if (((await cloud.read(name))?.version ?? null) !== version) return false;
      await (await open()).put(name, new Response(data.slice(), { headers: { ETag: crypto.randomUUID() } }));
      return true;
    }),
  remove: async (name) => (await open()).delete(name),
};
