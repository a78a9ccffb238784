/** Reads that more than one hook is built on. */
import { useStore } from "zustand";
import { AssetCache, KnownAssets, type AssetMap } from "../core/accounts/assets";
import { readHolding, type Holding } from "../core/accounts/holdings";
import { NoteCache, type NoteEntry } from "../core/notes/read";
import { trialResults, Trials, type PassedTrials } from "../core/notes/trials";
import type { HexId } from "../values/account-id";
import { assetIdsOf } from "../values/assets";
import { useRuntime } from "./context";
import type { Read } from "./query";

/** Each read also loads its assets' metadata, so that an amount never shows without its decimals first. */
export function accountRead(id: HexId): Read<Holding> {
  return {
    key: ["account", id],
    topics: [`account:${id}`],
    async read(backend) {
      const holding = await readHolding(backend, id);
      await backend.part(AssetCache).ensure(assetIdsOf(holding.assets));
      return holding;
    },
  };
}

export const notesRead: Read<NoteEntry[]> = {
  key: ["notes"],
  topics: ["notes"],
  async read(backend) {
    const notes = await backend.part(NoteCache).read();
    const assets = notes.flatMap((note) => [...note.assets, ...(note.price ?? [])]);
    await backend.part(AssetCache).ensure(assetIdsOf(assets));
    return notes;
  },
};

export function assetsRead(ids: HexId[]): Read<null> {
  return {
    key: ["assets", ...ids],
    topics: [],
    read: (backend) =>
      backend
        .part(AssetCache)
        .complete(ids)
        .then(() => null),
  };
}

export function useAssetMap(): AssetMap {
  return useStore(useRuntime().miden.part(KnownAssets).state);
}

/** What trial runs have shown so far. Reading it sets the due ones going. */
export function trialsRead(accountId: HexId | null): Read<{ results: PassedTrials; hasBegun: boolean }> {
  return {
    key: ["trials", accountId],
    topics: ["notes", "accounts", "trials"],
    async read(backend) {
      const hasBegun = backend.part(Trials).hasBegun(accountId);
      const results = await trialResults(backend, accountId, 0);
      const costs = Object.values(results).flatMap((trials) => trials.flatMap(({ effects }) => effects.out));
      await backend.part(AssetCache).ensure(assetIdsOf(costs));
      return { results, hasBegun };
    },
  };
}
