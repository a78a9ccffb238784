import {
  randomWord,
  toBech32AccountId,
  useBalance,
  useClaim,
  useSecret,
  useSendNote,
  useSyncState,
  type WordValue,
} from "miden-hooks";
import { useState } from "react";
import { useCast } from "../kit/cast";
import { Button, Card, Form } from "../kit/controls";
import { amounts } from "../kit/funds";
import { useOpenedLink } from "../kit/links";
import { Notice } from "../kit/notices";
import { Input } from "../kit/ui";
import { Chips } from "./Chips";
import { Rounds } from "./Rounds";
import { flip, MAX_BLOCKS, offering, revealing, secretOf, STAKE, type Flip } from "./rules";
import { useSeat } from "./useSeat";

/** Joins by the caller's link, commits to a coin, and reveals it once it has been called. */
export function Flipper() {
  const { cast, wallet, isLoading } = useCast<"Flipper">("Coin flip");
  const [link, setLink] = useOpenedLink();
  const claiming = useClaim(link.trim());
  const table = useSecret<{ caller: string; token: string }>("coin-flip/table");
  const seed = useSecret<WordValue>("coin-flip/seed");
  const seat = useSeat("flipper", cast.Flipper, table.value?.token);
  const { amount } = useBalance({ accountId: cast.Flipper, assetId: table.value?.token });
  const staking = useSendNote(flip);
  const { syncHeight } = useSyncState();
  const [blocks, setBlocks] = useState("150");

  async function join() {
    const caller = toBech32AccountId(/caller=(\w*)/.exec(link)?.[1] ?? "");
    await table.set({ caller, token: claiming.assets[0].assetId });
    await claiming.claim({ accountId: await wallet("Flipper") });
  }
  async function stake() {
    if (!/^\d+$/.test(blocks) || Number(blocks) < 30 || Number(blocks) > MAX_BLOCKS)
      throw new Error(`Give each move 30 to ${MAX_BLOCKS} blocks.`);
    // The seed is stored before anything is staked on it.
    const stored = await seed.ensure(randomWord());
    await staking.sendNote(
      offering(stored, { ...table.value!, flipper: seat.id! }, syncHeight, Number(blocks)),
    );
  }
  const reveal = (note: Flip, secret: WordValue) =>
    seat.consume({ accountId: seat.id!, notes: [revealing(note, secret)] });
  // A pot beside an open offer is a copy, made to learn the coin before the real call.
  const isBait = (pot: Flip) =>
    seat.open.some(({ inputs }) => !inputs.call && inputs.salt === pot.inputs.salt);

  return (
    <Card
      title="Flipper"
      progress={[{ ...claiming, status: claiming.transactionStatus }, ...seat.progress, staking]}
    >
      {cast.Flipper && table.value && <Chips seat={seat} />}
      {table.isLocked && <p className="muted">The flipper's secrets are locked with the keys.</p>}
      {amount === 0n && !seat.id && !table.isLocked && (
        <Form submit="Join the table" disabled={isLoading || claiming.status !== "open"} onSubmit={join}>
          <Input label="Link" placeholder="Paste the caller's link" value={link} onChange={setLink} />
          <Notice error={claiming.sender ? null : claiming.error} />
          {claiming.sender && (
            <p className="muted">
              {claiming.status === "closed"
                ? "This seat is taken."
                : `It comes with ${amounts(claiming.assets)}.`}
            </p>
          )}
        </Form>
      )}
      {seat.session.isFunded && seat.open.length === 0 && (
        <Form
          submit={`Flip for ${STAKE}`}
          disabled={seat.isLoading || seat.session.balance < STAKE}
          onSubmit={stake}
        >
          <Input label="Blocks for each move" inputMode="numeric" value={blocks} onChange={setBlocks} />
        </Form>
      )}
      {seat.session.isFunded && (
        <Rounds
          seat={seat}
          moves={(note) => (
            <>
              <Button
                disabled={!seed.value || isBait(note)}
                onClick={() => reveal(note, secretOf(seed.value!, note.inputs.salt))}
              >
                Reveal
              </Button>
              <Button quiet onClick={() => reveal(note, randomWord())}>
                Try a wrong secret
              </Button>
            </>
          )}
        />
      )}
    </Card>
  );
}
