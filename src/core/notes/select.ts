import { accountTag } from "../../sdk/notes";
import type { ConsumableNoteRecord, InputNoteRecord } from "../../sdk/types";
import { parseAccountId, type HexId } from "../../values/account-id";
import { parseChoice, parseInteger } from "../../values/arguments";
import { failure } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { AccountCache, type AccountRef } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { until, type WaitOptions } from "../runtime/until";
import { claimHeight, NoteCache, type NoteEntry } from "./read";
import { Trials, type TrialClaims } from "./trials";

export type NoteStatusFilter = "all" | "consumed" | "committed" | "expected" | "processing";

export interface NotesFilter {
  status?: NoteStatusFilter;
  accountId?: AccountRef;
  sender?: string | null;
  excludeIds?: Iterable<string>;
}

/** A checked filter, as plain data. */
export interface Selection {
  status: NoteStatusFilter;
  accountId: HexId | null;
  sender: HexId | null;
  excludeIds: string[];
}

export function parseFilter(
  { status = "all", accountId, sender, excludeIds }: NotesFilter,
  prefix: string,
): Selection {
  return {
    status: parseChoice(status, "status", ["all", "consumed", "committed", "expected", "processing"]),
    accountId: accountId ? parseAccountId(accountId, "accountId", prefix) : null,
    sender: sender ? parseAccountId(sender, "sender", prefix) : null,
    excludeIds: Array.from(excludeIds ?? [], (id, index) => parseDigest(id, `excludeIds[${index}]`)),
  };
}

export function selectNotes(
  entries: NoteEntry[],
  selection: Selection,
  trials: TrialClaims = {},
): NoteEntry[] {
  const { status, accountId, sender } = selection;
  const excluded = new Set(selection.excludeIds);
  const ownTag = accountId && entries.length > 0 ? accountTag(accountId) : null;
  const concerns = (note: NoteEntry, id: HexId): boolean =>
    note.terms
      ? claimHeight(note.terms, note.sender, id) < Infinity
      : note.tag === ownTag || !!trials[note.id]?.includes(id);
  return entries.filter(
    (note) =>
      (status === "all" || note.status === status) &&
      (!sender || note.sender === sender) &&
      !excluded.has(note.id) &&
      (!accountId || concerns(note, accountId)),
  );
}

export interface Claim {
  note: NoteEntry;
  accounts: HexId[];
}

/** The selected notes that can be consumed now, and by whom. */
export function selectClaims(entries: NoteEntry[], selection: Selection, trials: TrialClaims = {}): Claim[] {
  return selectNotes(entries, selection, trials).flatMap((note) => {
    const claimants = note.terms
      ? note.claimants
      : note.status === "committed"
        ? (trials[note.id] ?? [])
        : [];
    const accounts = claimants.filter((id) => !selection.accountId || id === selection.accountId);
    return accounts.length > 0 ? { note, accounts } : [];
  });
}

async function readConsumable(backend: Backend, filter: NotesFilter): Promise<ConsumableNoteRecord[]> {
  const selection = parseFilter(filter, backend.miden.identity.prefix);
  const trials = await backend.part(Trials).claims(selection.accountId);
  return selectClaims(await backend.part(NoteCache).read(), selection, trials).map(({ note, accounts }) =>
    note.copies.consumable(accounts),
  );
}

export function getNotes(miden: Miden, filter: NotesFilter = {}): Promise<InputNoteRecord[]> {
  return act(miden, async (backend) =>
    selectNotes(await backend.part(NoteCache).read(), parseFilter(filter, backend.miden.identity.prefix)).map(
      ({ record }) => record,
    ),
  );
}

export function getConsumableNotes(miden: Miden, filter: NotesFilter = {}): Promise<ConsumableNoteRecord[]> {
  return act(miden, (backend) => readConsumable(backend, filter));
}

export interface WaitForNotesOptions extends WaitOptions {
  accountId: AccountRef;
  minCount?: number;
}

export function waitForConsumableNotes(
  miden: Miden,
  options: WaitForNotesOptions,
): Promise<ConsumableNoteRecord[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const minCount = parseInteger(options.minCount ?? 1, "minCount", 0);
    await backend.part(AccountCache).require(accountId, "accountId");
    let found = 0;
    const check = async (): Promise<ConsumableNoteRecord[] | undefined> => {
      const notes = await readConsumable(backend, { accountId });
      found = notes.length;
      return found >= minCount ? notes : undefined;
    };
    return until(backend, check, options, () =>
      failure("TIMEOUT", `Only ${found} of ${minCount} consumable notes arrived in time.`),
    );
  });
}
