import { useCallback, useMemo, useState } from "react";
import { createStore, useStore } from "zustand";
import { withMetadata } from "../../core/accounts/assets";
import type { NoteEntry } from "../../core/notes/read";
import {
  parseFilter,
  selectClaims,
  selectNotes,
  type NotesFilter,
  type Selection,
} from "../../core/notes/select";
import type { NoteSummary } from "../../core/notes/summary";
import { needsTrial, Trials, type TrialClaims } from "../../core/notes/trials";
import type { ConsumableNoteRecord, InputNoteRecord } from "../../core/types";
import { encodeAddress } from "../../values/account-id";
import { useRuntime } from "../context";
import { lazy } from "../lazy";
import { useRead, type QueryState } from "../query";
import { notesRead, useAssetMap } from "../reads";

export interface NotesResult extends QueryState {
  notes: InputNoteRecord[];
  /** Those that can be consumed now. */
  consumableNotes: ConsumableNoteRecord[];
  noteSummaries: NoteSummary[];
  consumableNoteSummaries: NoteSummary[];
}

/** Notes with custom scripts cost a trial run each, so those are run only once a consumable list has been read. */
function useTrials(
  selection: Selection | undefined,
  hasCustomNotes: boolean,
): [ReturnType<typeof useRead<TrialClaims>>, () => void] {
  const [wanted] = useState(() => createStore(() => false));
  const isWanted = useStore(wanted, (value) => value && hasCustomNotes);
  const trials = useRead<TrialClaims>(() =>
    isWanted && selection
      ? {
          key: ["trials", selection.accountId],
          topics: ["notes", "accounts", "trials"],
          read: (backend) => backend.part(Trials).claims(selection.accountId),
        }
      : null,
  );
  // The lists are read during render, when no state may be set.
  return [trials, useCallback(() => queueMicrotask(() => wanted.setState(true)), [wanted])];
}

export function useNotes(filter: NotesFilter = {}): NotesResult {
  const { prefix } = useRuntime().miden.identity;
  const { data, isLoading, error, refetch } = useRead(() => {
    const selection = parseFilter(filter, prefix);
    // A custom note may turn out to concern the account, so it is kept until its trial run says.
    const select = (entries: NoteEntry[]): { selection: Selection; entries: NoteEntry[] } => {
      const selected = new Set(selectNotes(entries, selection));
      return { selection, entries: entries.filter((entry) => selected.has(entry) || needsTrial(entry)) };
    };
    return { ...notesRead, select };
  });
  const [trials, wantTrials] = useTrials(data?.selection, !!data?.entries.some(needsTrial));
  const metadata = useAssetMap();

  const lists = useMemo(() => {
    const summarize = ({ id, assets, sender }: NoteEntry): NoteSummary => ({
      id,
      assets: withMetadata(assets, metadata),
      sender: sender ? encodeAddress(sender, prefix) : undefined,
    });
    const selected = data ? selectNotes(data.entries, data.selection, trials.data) : [];
    const claims = lazy(() => {
      wantTrials();
      return data ? selectClaims(selected, data.selection, trials.data) : [];
    });
    return {
      notes: selected.map(({ record }) => record),
      summaries: lazy(() => selected.map(summarize)),
      consumable: lazy(() => claims().map(({ note, accounts }) => note.copies.consumable(accounts))),
      consumableSummaries: lazy(() => claims().map(({ note }) => summarize(note))),
    };
  }, [data, trials.data, metadata, prefix, wantTrials]);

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
