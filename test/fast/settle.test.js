import { expect, test } from "vitest";
import { decide } from "../../src/core/journal/settle";
import { decideJob } from "../../src/core/wallet/execution/settle";

const ABSENT = { block: null, isSuperseded: false };
const SUPERSEDED = { block: null, isSuperseded: true };
const inBlock = (block) => ({ block, isSuperseded: true });

/** Each row of `entries` is a journal entry, with its `status` and `finding`. The store is at block 100. */
function stepsFor(rows, facts) {
  const entries = rows.map((row, at) => ({
    transactionId: `t${at}`,
    state: "accepted",
    initialCommitment: `s${at}`,
    finalCommitment: `s${at + 1}`,
    since: 95,
    status: row.state === "dropped" ? "discarded" : "pending",
    ...row,
  }));
  const byId = (field) =>
    new Map(entries.flatMap((entry) => (entry[field] ? [[entry.transactionId, entry[field]]] : [])));
  return decide(entries, {
    height: 100,
    graceBlocks: 60,
    hasMempool: true,
    statuses: byId("status"),
    findings: byId("finding"),
    ...facts,
  }).map(({ kind, entry, isFinal, block }) =>
    [kind, entry.transactionId, isFinal && "final", block].filter(Boolean).join(" "),
  );
}

test.each(
  [
    ["a young one waits", [{ finding: ABSENT }], []],
    ["one that the sync saw commit is confirmed", [{ status: "committed" }], ["confirm t0"]],
    [
      "an unconfirmed one starts its clock",
      [{ state: "sending", since: null, finding: ABSENT }],
      ["startClock t0"],
    ],
    [
      "one waits until its expiry, however long it has waited",
      [{ since: 1, expiresAt: 101, finding: ABSENT }],
      [],
    ],
    ["an expired one is gone for good", [{ expiresAt: 100, finding: ABSENT }], ["rollBack t0 final"]],
    ["one without an expiry waits out its grace", [{ since: 41, finding: ABSENT }], []],
    ["and is then rolled back, but watched", [{ since: 40, finding: ABSENT }], ["rollBack t0"]],
    ["one whose account has moved on is gone at once", [{ finding: SUPERSEDED }], ["rollBack t0 final"]],
    ["one whose note was spent is rolled back", [{ status: "discarded", finding: ABSENT }], ["rollBack t0"]],
    ["none is given up unless the node has answered", [{ expiresAt: 50, status: "discarded" }], []],
    [
      "one that a restored store synced past has committed",
      [{ expiresAt: 50, status: "discarded", finding: inBlock(45) }],
      ["putBack t0 45"],
    ],
    ["one in a block beyond the store's waits", [{ expiresAt: 100, finding: inBlock(101) }], []],
    [
      "what was built on a lost one goes first",
      [
        { expiresAt: 100, finding: ABSENT },
        { expiresAt: 130, finding: ABSENT },
      ],
      ["rollBack t1", "rollBack t0 final"],
    ],
    [
      "what was built on a committed one stays",
      [{ status: "committed" }, { finding: ABSENT }],
      ["confirm t0"],
    ],
    ["a dropped one is watched", [{ state: "dropped", finding: ABSENT }], []],
    ["and put back if it commits", [{ state: "dropped", finding: inBlock(99) }], ["putBack t0 99"]],
    [
      "after its retry is rolled back",
      [
        { state: "dropped", finding: inBlock(99) },
        { initialCommitment: "s0", finding: SUPERSEDED },
      ],
      ["rollBack t1 final", "putBack t0 99"],
    ],
    [
      "a retry that led to the same state does not revive it",
      [
        { state: "dropped", finding: SUPERSEDED },
        { initialCommitment: "s0", finalCommitment: "s1", status: "committed" },
      ],
      ["forget t0", "confirm t1"],
    ],
    ["it is forgotten at its expiry", [{ state: "dropped", expiresAt: 100, finding: ABSENT }], ["forget t0"]],
    ["or after a thousand blocks", [{ state: "dropped", finding: ABSENT }], ["forget t0"], { height: 1095 }],
    [
      "with no mempool, what is not in a block is gone",
      [{ finding: ABSENT }],
      ["rollBack t0 final"],
      { hasMempool: false },
    ],
  ].map(([name, rows, steps, facts]) => [name, rows, steps, facts]),
)("%s", (_name, rows, steps, facts) => {
  expect(stepsFor(rows, facts)).toEqual(steps);
});

const QUIET = {
  height: 100,
  graceBlocks: 60,
  ageMs: 0,
  nullifiers: [],
  hasMadeNote: false,
  hasSpentNote: false,
  included: [],
};
const confirm = (transactionId, block) => ({ kind: "confirm", transactionId, block });
const seen = (id, block, notes) => ({ id, block, nullifiers: [], noteIds: [], ...notes });
const TWO = [seen("a", 99, { noteIds: ["other"] }), seen("b", 99, { noteIds: ["note"] })];
const OTHER = TWO.slice(0, 1);
const SPENT = { nullifiers: ["n", "m"], hasSpentNote: true };
const LOST = { kind: "discard", cause: "lostNote" };

test.each([
  ["an open prompt waits", { state: "prompting", since: 0 }, {}, null],
  [
    "so does a queue, past any number of blocks",
    { state: "approved", since: 0, expiresIn: 9 },
    { ageMs: 29 * 60_000 },
    null,
  ],
  ["a clock set forward alone decides nothing", { state: "prompting" }, { ageMs: 1e9 }, null],
  [
    "a prompt that is too old for any queue is dropped",
    { state: "prompting", since: 0 },
    { ageMs: 1e9 },
    { kind: "drop" },
  ],
  [
    "or with an expiry has that long left",
    { state: "prompting", since: 0, expiresIn: 9 },
    { ageMs: 1e9 },
    { kind: "startClock", expiresAt: 109 },
  ],
  [
    "its note names its transaction",
    { state: "prompting" },
    { hasMadeNote: true, included: TWO },
    confirm("b", 99),
  ],
  [
    "or leaves its id unknown, if a block does not say which of two made it",
    { state: "prompting" },
    { hasMadeNote: true, included: TWO.map((each) => ({ ...each, noteIds: ["other", "note"] })) },
    confirm("job", 99),
  ],
  [
    "another transaction of the account is not taken for it",
    { state: "prompting" },
    { included: OTHER },
    null,
  ],
  [
    "the wallet's id is found",
    { state: "submitted", transactionId: "a" },
    { included: TWO },
    confirm("a", 99),
  ],
  [
    "a block past the store's waits",
    { state: "submitted", transactionId: "c" },
    { included: [seen("c", 101)] },
    null,
  ],
  [
    "one without an expiry that no block holds in time is dropped",
    { state: "submitted", transactionId: "c", since: 40 },
    { included: TWO },
    { kind: "drop" },
  ],
  [
    "an expiry counts from a sync after the failure, however stale the store was",
    { state: "failed", since: 0, expiresIn: 9 },
    {},
    { kind: "startClock", expiresAt: 109 },
  ],
  ["a failure is not final before that expiry", { state: "failed", since: 0, expiresAt: 101 }, {}, null],
  ["and is from then on", { state: "failed", expiresAt: 100 }, { included: OTHER }, { kind: "discard" }],
  [
    "unless it has no note to be known by, and the account has transacted",
    { state: "failed", expiresAt: 100, outputs: [] },
    { included: OTHER },
    { kind: "discard", cause: "untraceable" },
  ],
  [
    "a failure that the chain contradicts has paid",
    { state: "failed", expiresAt: 100 },
    { included: TWO },
    confirm("b", 99),
  ],
  [
    "a dropped one that commits late counts",
    { state: "dropped" },
    { hasMadeNote: true, included: TWO },
    confirm("b", 99),
  ],
  [
    "a consume is known by its nullifiers",
    { state: "prompting", outputs: [] },
    { ...SPENT, included: [...OTHER, seen("c", 98, { nullifiers: ["m", "n"] })] },
    confirm("c", 98),
  ],
  [
    "and not by one of two",
    { state: "prompting", outputs: [] },
    { ...SPENT, included: [seen("c", 98, { nullifiers: ["n"] })] },
    LOST,
  ],
  [
    "a recall ends it, whatever else the account has done",
    { state: "failed", outputs: [] },
    { ...SPENT, included: OTHER },
    LOST,
  ],
  [
    "a dropped one is forgotten in the end",
    { state: "dropped", since: 0 },
    { height: 1000, ageMs: 1e9 },
    { kind: "discard" },
  ],
  ["but not while a queue may hold it", { state: "dropped", since: 0 }, { height: 1000 }, null],
])("a wallet's job: %s", (_name, job, facts, step) => {
  expect(
    decideJob({ id: "job", since: 95, outputs: [{ id: "note" }], ...job }, { ...QUIET, ...facts }),
  ).toEqual(step);
});
