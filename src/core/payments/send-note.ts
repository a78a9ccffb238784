import type { AccountRef, CustomNote } from "../../driver";
import { protocol } from "../../drivers";
import type { HexId } from "../../values/account-id";
import { parseAmount, type Amount } from "../../values/amounts";
import { parseFlag, parseInteger, parseList } from "../../values/arguments";
import { totalOf } from "../../values/assets";
import { paying } from "../../values/effects";
import { badField } from "../../values/errors";
import { parseNoteType, type NoteVisibility } from "../../values/options";
import { randomWord } from "../../values/words";
import {
  encodeInputs,
  NoteScripts,
  parseDefinition,
  type CompiledNote,
  type FieldValues,
  type NoteDefinition,
} from "../notes/typed";
import { perform } from "../pipeline/call";
import type { TransactionOptions, TransactionResult } from "../pipeline/plan";
import { transact } from "../pipeline/transact";
import type { Backend } from "../runtime/backend";
import { isKnownFaucet, tagOf, tryAccountId } from "../runtime/ids";
import type { Miden } from "../runtime/miden";
import { requireBalance, requireNetworkTarget, withoutAskedTag } from "./send";

/** A typed note: where it goes, and what it holds. */
export interface NoteToSend<Type extends NoteDefinition = NoteDefinition> {
  /** The account under whose tag it travels. Only its script decides who can consume it. */
  to?: AccountRef;
  /** In place of `to`: whoever has added this tag receives it. */
  tag?: number;
  /** The values that the script reads, by the names of its definition. */
  inputs: FieldValues<Type["inputs"]>;
  /**
   * What the note carries, in base units.
   * @defaultValue Nothing
   */
  assets?: { assetId: AccountRef; amount: Amount }[];
  /**
   * Whether the chain shows the note's details. A private one goes through the note transport.
   * @defaultValue `"private"`
   */
  noteType?: NoteVisibility;
  /**
   * Asks the node to consume the note for `to`, a network account. The note is then public.
   * @defaultValue `false`
   */
  networkTarget?: boolean;
}

/** Who sends which typed note. */
export interface SendNoteOptions<Type extends NoteDefinition = NoteDefinition>
  extends NoteToSend<Type>, TransactionOptions {
  /** The account that sends the note. */
  from: AccountRef;
}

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
      : parseList(note.assets, `${at}assets`, protocol.limits.assetsPerNote);
  const assets = totalOf(
    listed.map((asset, index) => ({
      assetId: backend.faucetId(asset?.assetId, `${at}assets[${index}].assetId`),
      amount: parseAmount(asset.amount, `${at}assets[${index}].amount`),
    })),
  );
  for (const { amount } of assets) parseAmount(amount, `${at}assets`);
  return {
    from,
    tag: to ? tagOf(to) : parseInteger(note.tag, `${at}tag`, 0),
    askedTag: to ? tagOf(to, note.to) : undefined,
    assets,
    noteType: isForNetwork ? "public" : parseNoteType(note.noteType, `${at}noteType`),
    networkTarget: isForNetwork ? to! : undefined,
    inputs: encodeInputs(type, note.inputs, `${at}inputs`, backend.prefix),
  };
}

/** Sends a note of a kind that `defineNote` describes. A private one goes through the transport. */
export function sendNote<Type extends NoteDefinition>(
  miden: Miden,
  type: Type,
  options: SendNoteOptions<Type>,
): Promise<TransactionResult> {
  return perform(miden, "sendNote", options, (backend, call) => {
    const from = backend.accountId(options.from, "from");
    const note = parseTypedNote(backend, from, parseDefinition(type, "type"), options);
    const script = (): Promise<CompiledNote> => backend.part(NoteScripts).of(type);
    return transact(call, from, options, {
      field: "from",
      relay: "all",
      pays: [{ to: tryAccountId(options.to), assets: note.assets }],
      terms: async () => ["sendNote", (await script()).root, withoutAskedTag(note)],
      async build(state) {
        // A faucet issues what it sends, and counts that in its storage.
        const isMint = isKnownFaucet(backend.changes.snapshot, from) && note.assets.length > 0;
        for (const asset of note.assets)
          if (asset.assetId !== from) await requireBalance(backend, state, asset, "assets");
        const made = { ...note, script: (await script()).bytes, serialNumber: randomWord() };
        return {
          transaction: { create: [made] },
          allowed: { ...paying(note.assets), changesStorage: isMint },
        };
      },
    });
  });
}
