import { customNote, identify, type CustomNote } from "../../sdk/custom-notes";
import { accountTag, askedTag } from "../../sdk/notes";
import { sendRequest } from "../../sdk/requests";
import { isFaucetId, tryAccountId, type HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseFlag, parseInteger, parseList } from "../../values/arguments";
import { totalOf } from "../../values/assets";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { randomWord } from "../../values/words";
import type { AccountRef } from "../accounts/read";
import { letters, OWN } from "../notes/letters";
import {
  encodeInputs,
  NoteScripts,
  parseDefinition,
  type FieldValues,
  type NoteDefinition,
} from "../notes/typed";
import { requireOptions } from "../runtime/action";
import type { Backend } from "../runtime/backend";
import type { Miden } from "../runtime/miden";
import { perform } from "./call";
import type { Built, TransactionOptions, TransactionResult } from "./plan";
import { requireBalance, requireNetworkTarget, withoutAskedTag } from "./send";
import { transact } from "./transact";

/** A typed note: where it goes, and what it holds. */
export interface NoteToSend<Type extends NoteDefinition = NoteDefinition> {
  /** The account under whose tag it travels. Only its script decides who can consume it. */
  to?: AccountRef;
  /** In place of `to`: whoever has added this tag receives it. */
  tag?: number;
  inputs: FieldValues<Type["inputs"]>;
  assets?: { assetId: AccountRef; amount: Amount }[];
  noteType?: NoteVisibility;
  /** Asks the node to consume the note for `to`, a network account. The note is public. */
  networkTarget?: boolean;
}

/** Who sends which typed note. */
export interface SendNoteOptions<Type extends NoteDefinition = NoteDefinition>
  extends NoteToSend<Type>, TransactionOptions {
  from: AccountRef;
}

/** The protocol's limit for one note. */
const MAX_ASSETS = 255;

/** All but its script and its serial number. `at` starts each field's name. */
export function parseTypedNote(
  backend: Backend,
  from: HexId,
  type: NoteDefinition,
  note: NoteToSend,
  at: string = "",
): Omit<CustomNote, "script" | "serialNumber"> {
  if ((note.to === undefined) === (note.tag === undefined))
    throw badField(`${at}to`, "give either to or tag.");
  const to = note.to === undefined ? null : backend.accountId(note.to, `${at}to`);
  const isForNetwork = parseFlag(note.networkTarget, `${at}networkTarget`);
  if (isForNetwork) requireNetworkTarget(to, note, at);
  const listed =
    note.assets === undefined || note.assets?.length === 0
      ? []
      : parseList(note.assets, `${at}assets`, MAX_ASSETS);
  const assets = totalOf(
    listed.map((asset, index) => ({
      assetId: backend.faucetId(asset?.assetId, `${at}assets[${index}].assetId`),
      amount: parseAmount(asset.amount, `${at}assets[${index}].amount`),
    })),
  );
  for (const { amount } of assets) parseAmount(amount, `${at}assets`);
  return {
    from,
    tag: to ? accountTag(to) : parseInteger(note.tag, `${at}tag`, 0),
    askedTag: to ? askedTag(note.to, to) : undefined,
    assets,
    noteType: isForNetwork ? "public" : parseNoteType(note.noteType, `${at}noteType`),
    networkTarget: isForNetwork ? to! : undefined,
    inputs: encodeInputs(type, note.inputs, `${at}inputs`, backend.miden.identity.prefix),
  };
}

/** The SDK lists a note that it has made only if an account can consume it without arguments. The inbox brings in the others. */
export async function homeComing(
  { store }: Backend,
  notes: { id: string; tag: number }[],
): Promise<Built["records"]> {
  const tags = await store.tags();
  const own = notes.filter(({ tag }) => tags.includes(tag));
  return () => own.map(({ id }) => letters.change(`${OWN}/${id}`, { envelope: null, cursor: null }));
}

/** Sends a note of a kind that `defineNote` describes. A private one goes through the transport. */
export function sendNote<Type extends NoteDefinition>(
  miden: Miden,
  type: Type,
  options: SendNoteOptions<Type>,
): Promise<TransactionResult> {
  return perform(miden, "sendNote", options, (backend, call) => {
    requireOptions(options);
    const from = backend.accountId(options.from, "from");
    const note = parseTypedNote(backend, from, parseDefinition(type, "type"), options);
    const script = (): Promise<{ root: string; bytes: Uint8Array }> => backend.part(NoteScripts).of(type);
    return transact(call, from, options, {
      field: "from",
      relay: "all",
      pays: [{ to: tryAccountId(options.to), assets: note.assets }],
      terms: async () => ["sendNote", (await script()).root, withoutAskedTag(note)],
      async build(state) {
        // A faucet issues what it sends, and counts that in its storage.
        const isMint = isFaucetId(from) && note.assets.length > 0;
        for (const { assetId, amount } of note.assets)
          if (assetId !== from) requireBalance(state, assetId, amount, "assets");
        const made = customNote({ ...note, script: (await script()).bytes, serialNumber: randomWord() });
        const records = await homeComing(backend, [{ id: identify(made).id, tag: note.tag }]);
        return {
          request: sendRequest([made]),
          records,
          allowed: { ...paying(note.assets), changesStorage: isMint },
        };
      },
    });
  });
}
