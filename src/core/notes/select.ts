import type { AccountRef, ConsumableNoteRecord, InputNoteRecord } from "../../driver";
import type { HexId } from "../../values/account-id";
import { parseChoice, parseFlag, parseInteger } from "../../values/arguments";
import type { Asset } from "../../values/assets";
import { isCostly } from "../../values/effects";
import { failure, inShort } from "../../values/errors";
import { parseDigest } from "../../values/words";
import { AccountCache } from "../accounts/read";
import { act, requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import { parseAccountId, tagOf } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { until, type WaitOptions } from "../runtime/until";
import { walletAccountOf } from "../wallet/account";
import { consumableFrom, NoteCache, type NoteEntry } from "./read";
import { withCost } from "./summary";
import { isAskedFor, needsTrial, trialResults, type PassedTrials } from "./trials";

/**
 * A note is `"expected"` until it is on chain, then `"committed"`, `"processing"` while a transaction of
 * this store spends it, and at last `"consumed"`.
 */
export type NoteStatusFilter = "all" | "consumed" | "committed" | "expected" | "processing";

/** Narrows every list of notes. */
export interface NotesFilter {
  /**
   * Only notes in this state. A note is `"consumed"` whoever spent it.
   * @defaultValue `"all"`
   */
  status?: NoteStatusFilter;
  /** Only notes for this account. */
  accountId?: AccountRef;
  /** Only notes from this account. Null means anyone, as leaving it out does. */
  sender?: string | null;
  /** The ids of notes to leave out. */
  excludeIds?: Iterable<string>;
  /**
   * Also lists as consumable the notes that cost something, or may, and that the app did not ask for.
   * @defaultValue `false`
   */
  includeCostly?: boolean;
}

/** A checked filter, as plain data. */
export interface Selection {
  status: NoteStatusFilter;
  accountId: HexId | null;
  sender: HexId | null;
  excludeIds: string[];
  includeCostly: boolean;
}

export function parseFilter(
  { status = "all", accountId, sender, excludeIds, includeCostly }: NotesFilter,
  prefix: string,
): Selection {
  return {
    status: parseChoice(status, "status", ["all", "consumed", "committed", "expected", "processing"]),
    accountId: accountId ? parseAccountId(accountId, "accountId", prefix) : null,
    sender: sender ? parseAccountId(sender, "sender", prefix) : null,
    excludeIds: Array.from(excludeIds ?? [], (id, index) => parseDigest(id, `excludeIds[${index}]`)),
    includeCostly: parseFlag(includeCostly, "includeCostly"),
  };
}

export function selectNotes(
  entries: NoteEntry[],
  selection: Selection,
  trials: PassedTrials = {},
): NoteEntry[] {
  const { status, accountId, sender } = selection;
  const excluded = new Set(selection.excludeIds);
  const ownTag = accountId ? tagOf(accountId) : null;
  const concerns = (note: NoteEntry, id: HexId): boolean =>
    note.payment
      ? consumableFrom(note.payment, id) < Infinity
      : note.tag === ownTag || sender === id || !!trials[note.id]?.some((trial) => trial.accountId === id);
  return entries.filter(
    (note) =>
      (status === "all" || note.status === status) &&
      (!sender || note.sender === sender) &&
      !excluded.has(note.id) &&
      (!accountId || concerns(note, accountId)),
  );
}

export interface Consumable {
  note: NoteEntry;
  accounts: HexId[];
}

/** The selected notes that can be consumed now, and by whom. */
export function selectConsumable(
  entries: NoteEntry[],
  selection: Selection,
  trials: PassedTrials = {},
): Consumable[] {
  return selectNotes(entries, selection, trials).flatMap((note) => {
    // Consumed as any other note, an order is filled in full, or cancelled if the account made it.
    if (note.order && !selection.includeCostly) return [];
    const mayCost = selection.includeCostly || isAskedFor(note);
    const passed = needsTrial(note) ? (trials[note.id] ?? []) : [];
    const consumers = note.payment
      ? note.consumers
      : passed.flatMap(({ accountId, effects, isSetAside }) =>
          isSetAside || (isCostly(effects) && !mayCost) || accountId === note.order?.maker ? [] : accountId,
        );
    const accounts = consumers.filter((id) => !selection.accountId || id === selection.accountId);
    return accounts.length > 0 ? { note, accounts } : [];
  });
}

/** What consuming a note takes from the account, or from the account that would pay most. Undefined while that is unknown. */
export function costOf({ id, payment, price }: NoteEntry, trials: PassedTrials = {}): Asset[] | undefined {
  if (payment || price) return price ?? [];
  const costs = trials[id]
    ?.flatMap(({ effects }) => effects.out)
    .sort((a, b) => (a.amount < b.amount ? -1 : 1));
  return costs && [...new Map(costs.map((asset) => [asset.assetId, asset])).values()];
}

/** A stranger's scripts hold a list back for this long at most. Their notes join it later. */
const LIST_PATIENCE_MS = 10_000;
const WAIT_PATIENCE_MS = 3000;

async function readConsumable(
  backend: Backend,
  filter: NotesFilter,
  patienceMs: number,
): Promise<ConsumableNoteRecord[]> {
  const selection = parseFilter(filter, backend.prefix);
  const trials = await trialResults(backend, selection.accountId, patienceMs);
  return selectConsumable(await backend.part(NoteCache).read(), selection, trials).map(({ note, accounts }) =>
    withCost(note.consumableBy(accounts), costOf(note, trials)),
  );
}

/** The store's notes, oldest first. */
export function getNotes(miden: Miden, filter: NotesFilter = {}): Promise<InputNoteRecord[]> {
  return act(miden, async (backend) =>
    selectNotes(await backend.part(NoteCache).read(), parseFilter(filter, backend.prefix)).map(
      ({ record }) => record,
    ),
  );
}

/** The notes that can be consumed now. A stranger's costly ones are left out unless `includeCostly` is set. */
export function getConsumableNotes(miden: Miden, filter: NotesFilter = {}): Promise<ConsumableNoteRecord[]> {
  return act(miden, (backend) => readConsumable(backend, filter, LIST_PATIENCE_MS));
}

/** Whose notes to wait for, how many, and for how long. */
export interface WaitForNotesOptions extends WaitOptions {
  /** The account that is to consume the notes. */
  accountId: AccountRef;
  /**
   * How many notes to wait for.
   * @defaultValue `1`
   */
  minCount?: number;
  /**
   * Also counts notes that cost something and that the app did not ask for.
   * @defaultValue `false`
   */
  includeCostly?: boolean;
}

/** Keeps syncing until an account has `minCount` notes that it can consume, and gives them. */
export function waitForConsumableNotes(
  miden: Miden,
  options: WaitForNotesOptions,
): Promise<ConsumableNoteRecord[]> {
  return act(miden, async (backend) => {
    requireOptions(options);
    const accountId = backend.accountId(options.accountId, "accountId");
    const minCount = parseInteger(options.minCount ?? 1, "minCount", 0);
    if (accountId !== walletAccountOf(backend))
      await backend.part(AccountCache).require(accountId, "accountId");
    let found = 0;
    const check = async (): Promise<ConsumableNoteRecord[] | undefined> => {
      const notes = await readConsumable(
        backend,
        { accountId, includeCostly: options.includeCostly },
        WAIT_PATIENCE_MS,
      );
      found = notes.length;
      return found >= minCount ? notes : undefined;
    };
    return until(backend, check, options, () =>
      inShort(
        "Nothing has arrived yet.",
        failure("TIMEOUT", `Only ${found} of ${minCount} consumable notes arrived in time.`),
      ),
    );
  });
}
