import {
  defineNote,
  useBatch,
  useConsume,
  useNoteStream,
  useSendNote,
  type ExpectedNote,
  type WordValue,
} from "miden-hooks";
import { expectTypeOf } from "vitest";

const move = defineNote({
  code: "",
  inputs: { cell: "felt", player: "accountId" },
  args: { secret: "word" },
});
const flag = defineNote({ package: "/flag.masp", inputs: { raised: "bool", seal: "word" } });
const [from, to, accountId] = ["", "", ""];

// @ts-expect-error there is no such codec
defineNote({ code: "", inputs: { cell: "text" } });
// @ts-expect-error it is one or the other
defineNote({ code: "", package: "/move.masp" });

export function useInferredNotes() {
  const { sendNote } = useSendNote(move);
  sendNote({ from, to, inputs: { cell: 4, player: to } });
  // @ts-expect-error a wrong name
  sendNote({ from, to, inputs: { cel: 4, player: to } });
  // @ts-expect-error an input is missing
  sendNote({ from, to, inputs: { cell: 4 } });

  const [note] = useNoteStream({ type: move }).notes;
  expectTypeOf(note.inputs).toEqualTypeOf<{ cell: bigint; player: string | null }>();
  expectTypeOf(useNoteStream({ type: flag }).notes[0].inputs).toEqualTypeOf<{
    raised: boolean;
    seal: WordValue;
  }>();
  expectTypeOf(useNoteStream().notes[0].inputs).toEqualTypeOf<bigint[] | undefined>();

  const { consume } = useConsume();
  consume({ accountId, notes: [note, "0x", { note, args: { secret: [1, 2, 3, 4] } }] });
  consume({ accountId, notes: [{ note: "0x", args: [1n, 2n, 3n, 4n] }] });
  // @ts-expect-error a wrong name
  consume({ accountId, notes: [{ note, args: { secrt: [1, 2, 3, 4] } }] });
  // @ts-expect-error the same, with the type given
  consume({ accountId, notes: [{ note: "0x", type: move, args: { secrt: 1 } }] });

  const { batch } = useBatch();
  batch({
    accountId,
    notes: [
      { type: move, to, inputs: { cell: 1, player: to } },
      { type: flag, tag: 7, inputs: { raised: true, seal: 0 } },
    ],
  });
  // @ts-expect-error those are the other type's inputs
  batch({ accountId, notes: [{ type: flag, to, inputs: { cell: 1, player: to } }] });
}

export function useExpectedNotes() {
  const [note] = useNoteStream({ type: move }).notes;
  const serialNumber = note.serialNumber;
  const { consume } = useConsume();
  const { batch } = useBatch();
  const raised = { type: flag, inputs: { raised: true, seal: 0 }, serialNumber };
  const untyped: ExpectedNote[] = [raised];

  consume({
    accountId,
    notes: [
      "0x",
      {
        note,
        args: { secret: 1 },
        expectedNotes: [{ type: move, inputs: note.inputs, serialNumber }, raised],
      },
      { note, expectedNotes: [{ to, serialNumber }, note, { ...note, inputs: { ...note.inputs, cell: 5 } }] },
      { note, expectedNotes: untyped },
    ],
  });
  consume<typeof move>({ accountId, notes: [{ note, expectedNotes: [raised] }] });
  consume({ accountId, notes: [note].map((each) => ({ note: each, expectedNotes: [raised] })) });
  const wrong = { ...raised, inputs: note.inputs };
  // @ts-expect-error those are the other type's inputs
  consume({ accountId, notes: [{ note, expectedNotes: [{ to, serialNumber }, wrong] }] });
  // @ts-expect-error the same, in a list that was computed
  consume({ accountId, notes: [note].map((each) => ({ note: each, expectedNotes: [wrong] })) });
  const short = { type: move, inputs: { cell: 1 }, serialNumber };
  // @ts-expect-error an input is missing
  consume({ accountId, notes: [{ note, expectedNotes: [short] }] });
  // @ts-expect-error a number is no bool
  consume({ accountId, notes: [{ note, expectedNotes: [{ ...raised, inputs: { raised: 1, seal: 0 } }] }] });
  // @ts-expect-error there is no such field
  consume({ accountId, notes: [{ note, expectedNote: [raised] }] });

  batch({ accountId, consume: [{ note, expectedNotes: [raised, note] }] });
  // @ts-expect-error those are the other type's inputs
  batch({ accountId, consume: [{ note, expectedNotes: [wrong] }] });
  // @ts-expect-error funds would go to nobody
  useSendNote(move).sendNote({ from, to, inputs: note.inputs });
}
