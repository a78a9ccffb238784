import { useCallback, useMemo, useState } from "react";
import { createStore, useStore } from "zustand";
import { AssetCache, withMetadata } from "../../core/accounts/assets";
import type { NoteEntry } from "../../core/notes/read";
import {
  costOf,
  parseFilter,
  selectConsumable,
  selectNotes,
  type NotesFilter,
  type Selection,
} from "../../core/notes/select";
import { withCost, type NoteSummary } from "../../core/notes/summary";
import { needsTrial, type PassedTrials } from "../../core/notes/trials";
import { encodeAddress } from "../../core/runtime/ids";
import { walletOnlyNotes, type ListedNote } from "../../core/wallet/holdings";
import type { AccountRef, ConsumableNoteRecord, InputNoteRecord } from "../../driver";
import type { HookError } from "../../values/errors";
import { useSigner } from "../SignerContext";
import { useRuntime, useStatus } from "../context";
import { lazy } from "../lazy";
import { useRead, type QueryState, type Read } from "../query";
import { notesRead, trialsRead, useAssetMap } from "../reads";

/** Each list is oldest first, and leaves other people's payments out. */
export interface NotesResult extends QueryState {
  /** The SDK's records, oldest first. Other people's payments are left out. */
  notes: InputNoteRecord[];
  /** Those that can be consumed now, with the account's own notes past their recall height. */
  consumableNotes: ConsumableNoteRecord[];
  /** The notes as plain data. */
  noteSummaries: NoteSummary[];
  /** The consumable notes as plain data. */
  consumableNoteSummaries: NoteSummary[];
}

/** Narrows every list of notes. */
export interface UseNotesOptions extends Omit<NotesFilter, "accountId"> {
  /**
   * Only notes for this account. With null the hook stays idle.
   * @defaultValue Every account
   */
  accountId?: AccountRef | null;
}

/** Notes with custom scripts cost a trial run each, so those are run only once a list that needs them has been read. */
function useTrials(
  selection: Selection | undefined,
  hasCustomNotes: boolean,
): [{ data: PassedTrials | undefined; isLoading: boolean; error: HookError | null }, () => void] {
  const [wanted] = useState(() => createStore(() => false));
  const isWanted = useStore(wanted, (value) => value && hasCustomNotes);
  const { data, isLoading, error } = useRead(() =>
    isWanted && selection ? trialsRead(selection.accountId) : null,
  );
  const trials = { data: data?.results, isLoading: isLoading || data?.hasBegun === false, error };
  // The lists are read during render, when no state may be set.
  return [trials, useCallback(() => queueMicrotask(() => wanted.setState(true)), [wanted])];
}

const walletNotesRead: Read<ListedNote[]> = {
  key: ["wallet-notes"],
  topics: ["notes"],
  async read(backend) {
    const notes = await walletOnlyNotes(backend);
    await backend
      .part(AssetCache)
      .ensure(notes.flatMap(({ assets }) => assets.map(({ assetId }) => assetId)));
    return notes;
  },
};

/** The private notes that only the connected wallet has. They have a summary, and no record. */
function useWalletNotes(selection: Selection | undefined): ListedNote[] | undefined {
  const hasWallet = !!useSigner()?.executor;
  const walletId = useStatus((status) => status.signerAccountId);
  return useRead(() => {
    if (!hasWallet || !selection || (selection.accountId ?? walletId) !== walletId) return null;
    const { status, sender, excludeIds } = selection;
    const isSelected = (note: ListedNote): boolean =>
      (status === "all" || status === "committed") &&
      (!sender || note.sender === sender) &&
      !excludeIds.includes(note.id);
    return { ...walletNotesRead, select: (notes: ListedNote[]) => notes.filter(isSelected) };
  }).data;
}

/**
 * Lists the store's notes, and those that can be consumed now.
 *
 * The options narrow every list. A summary's `cost` is what consuming the note takes from the account: `[]`
 * if nothing, and missing while that is unknown. A note that costs anything is listed as consumable only if
 * the app added its tag, imported its file or made it, or with `includeCostly`. A note with a custom script
 * needs a trial run, so it gets its cost and joins the consumable lists shortly after a list is first read.
 *
 * @category Notes
 * @example
 * ```tsx
 * export function Inbox({ accountId }: { accountId: string | null }) {
 *   const { consumableNoteSummaries } = useNotes({ accountId });
 *   return consumableNoteSummaries.map((note) => (
 *     <p key={note.id}>{formatNoteSummary(note)}</p>
 *   ));
 * }
 * ```
 */
export function useNotes(options: UseNotesOptions = {}): NotesResult {
  const { prefix } = useRuntime().miden.identity;
  const { data, isLoading, error, refetch } = useRead(() => {
    const { accountId } = options;
    if (accountId === null) return null;
    const selection = parseFilter({ ...options, accountId }, prefix);
    // A custom note may turn out to concern the account, so it is kept until its trial run says.
    const select = (entries: NoteEntry[]): { selection: Selection; entries: NoteEntry[] } => {
      const selected = new Set(selectNotes(entries, selection));
      return { selection, entries: entries.filter((entry) => selected.has(entry) || needsTrial(entry)) };
    };
    return { ...notesRead, select };
  });
  const [trials, wantTrials] = useTrials(data?.selection, !!data?.entries.some(needsTrial));
  const walletNotes = useWalletNotes(data?.selection);
  const metadata = useAssetMap();

  const lists = useMemo(() => {
    const summarize = (note: NoteEntry | ListedNote): NoteSummary => {
      const cost = "payment" in note ? costOf(note, trials.data) : undefined;
      return {
        id: note.id,
        assets: withMetadata(note.assets, metadata),
        sender: note.sender ? encodeAddress(note.sender, prefix) : undefined,
        cost: cost && withMetadata(cost, metadata),
        ...(!("payment" in note) && { isCostUnknown: true }),
      };
    };
    const selected = data ? selectNotes(data.entries, data.selection, trials.data) : [];
    const claims = lazy(() => {
      wantTrials();
      return data ? selectConsumable(selected, data.selection, trials.data) : [];
    });
    return {
      notes: selected.map((note) => withCost(note.record, costOf(note, trials.data))),
      summaries: lazy(() => {
        wantTrials();
        return [...selected, ...(walletNotes ?? [])].map(summarize);
      }),
      consumable: lazy(() =>
        claims().map(({ note, accounts }) =>
          withCost(note.consumableBy(accounts), costOf(note, trials.data)),
        ),
      ),
      consumableSummaries: lazy(() =>
        // A wallet does not say what a note's script takes, so any of its notes may be costly.
        [...claims().map(({ note }) => note), ...((data?.selection.includeCostly && walletNotes) || [])].map(
          summarize,
        ),
      ),
    };
  }, [data, walletNotes, trials.data, metadata, prefix, wantTrials]);

  return {
    notes: lists.notes,
    get noteSummaries() {
      return lists.summaries();
    },
    get consumableNotes() {
      return lists.consumable();
    },
    get consumableNoteSummaries() {
      return lists.consumableSummaries();
    },
    isLoading: isLoading || trials.isLoading,
    error: error ?? trials.error,
    refetch,
  };
}
