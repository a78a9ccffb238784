/** Adds other devices' items to the store. Nothing here sets an account's state, which the chain picks. The caller holds the store lock. */
import type { Parcel, Rewrite } from "../../driver";
import { formats } from "../../drivers";
import type { RecordChange } from "../../platform/records";
import type { HexId } from "../../values/account-id";
import { parseJson } from "../../values/json";
import { lookBack } from "../accounts/track";
import { keepAsSpare, markUnreconciled } from "../accounts/unreconciled";
import { marks, newMark } from "../backup/progress";
import { drop, journal, readJournal, type JournalEntry } from "../journal/journal";
import { incomingNotes, PROVEN } from "../notes/incoming";
import type { Backend } from "../runtime/backend";
import { parseItemKey, type Contents } from "./items";
import type { Item } from "./shelf";

/** By name. One that was deleted is null. */
function contentsIn<Kind extends keyof Contents>(
  items: Item[],
  wanted: Kind,
): [string, Contents[Kind] | null][] {
  return items.flatMap(([key, , , text]) => {
    const { kind, name } = parseItemKey(key);
    return kind === wanted ? [[name, text === null ? null : (parseJson(text) as Contents[Kind])]] : [];
  });
}

function adding(parcel: Parcel | null): Rewrite[] {
  return parcel ? [{ kind: "add", parcel }] : [];
}

async function addAccounts(backend: Backend, items: Item[]): Promise<void> {
  const { ledger } = backend;
  for (const [name, parcel] of contentsIn(items, "account")) {
    const id = name as HexId;
    if (await ledger.head(id)) continue;
    await lookBack(backend, id);
    await ledger.rewrite(adding(parcel), [markUnreconciled(id)]);
  }
  for (const [name, saved] of contentsIn(items, "states")) {
    const id = name as HexId;
    const [head, known] = [
      await ledger.head(id),
      (await ledger.states(id)).map(({ commitment }) => commitment),
    ];
    const states = saved!.states.filter(({ commitment }) => !known.includes(commitment));
    if (head && states.length > 0)
      await ledger.rewrite(adding(saved!.contents), [
        ...states.map((state) => keepAsSpare(id, state)),
        markUnreconciled(id),
      ]);
  }
}

/** The inbox imports a file, and so finds out from the chain how its note stands. */
async function addNotes({ ledger }: Backend, items: Item[]): Promise<void> {
  const steps = (["script", "sent"] as const).flatMap((kind) =>
    contentsIn(items, kind).flatMap(([, parcel]) => adding(parcel)),
  );
  const records: RecordChange[] = [];
  for (const [id, note] of contentsIn(items, "note")) {
    const key = `${PROVEN}/${id}`;
    if (!note || "spent" in note) {
      steps.push(...adding(note && note.spent));
      records.push(incomingNotes.change(key, undefined));
    } else if (((await ledger.noteStatus(id)) ?? "expected") === "expected") {
      const proven = { block: 0, file: formats().noteFile.parse(note.file).file };
      records.push(
        incomingNotes.change(key, { envelope: null, cursor: null, proven, madeAt: note.afterBlock }),
      );
    }
  }
  if (steps.length + records.length > 0) await ledger.rewrite(steps, records);
}

/** One that is undecided gets a journal entry, as after a lost reply. This store decides its own transactions itself. */
async function addTransactions(backend: Backend, items: Item[]): Promise<void> {
  const { ledger } = backend;
  const entries = await readJournal(backend);
  const [steps, opened] = [[] as Rewrite[], [] as JournalEntry[]];
  const transactions = contentsIn(items, "transaction").sort(
    ([, a], [, b]) => (a!.open?.createdAt ?? 0) - (b!.open?.createdAt ?? 0),
  );
  for (const [id, content] of transactions) {
    const [{ parcel, open }, entry] = [content!, entries.find(({ transactionId }) => transactionId === id)];
    if (!entry && !open) steps.push(...adding(parcel));
    else if (entry?.fromElsewhere && !open) {
      await ledger.rewrite(adding(parcel));
      if ((await ledger.transaction(id))?.status === "discarded") await drop(backend, entry, false);
    } else if (!entry && open && (await ledger.transaction(id))?.status !== "committed") {
      const order = ((opened.at(-1) ?? entries.at(-1))?.order ?? 0) + 1;
      const before = await ledger.checkpoint({
        ...open,
        inputNoteIds: [],
        outputNoteIds: [],
        futureNoteIds: [],
      });
      opened.push({
        ...open,
        state: "sending",
        order,
        since: null,
        before,
        after: null,
        fromElsewhere: parcel,
      });
    }
  }
  if (steps.length + opened.length > 0)
    await ledger.rewrite(
      steps,
      opened.flatMap((entry) => [
        journal.change(entry.transactionId, entry),
        // Its device may never come back, so this one saves how it ends.
        marks.change(`transaction/${entry.transactionId}`, { ...newMark(entry), isSavedOpen: true }),
      ]),
    );
}

async function followTags({ ledger }: Backend, items: Item[]): Promise<void> {
  for (const [name, isTracked] of contentsIn(items, "tag")) {
    const isKnown = (await ledger.tags()).some(
      ({ tag, noteId, accountId }) => tag === Number(name) && !noteId && !accountId,
    );
    if (isKnown !== !!isTracked) await ledger.track({ tag: Number(name) }, !isKnown);
  }
}

/** All that lives in the SDK's tables, but for keys. Doing it twice changes nothing. */
export async function unpackRows(backend: Backend, items: Item[]): Promise<void> {
  for (const step of [addAccounts, addNotes, addTransactions, followTags]) await step(backend, items);
}
