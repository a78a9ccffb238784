import { useBalance, useClaims, useCreateClaim, useMint, useSyncState } from "miden-hooks";
import { useCast } from "../kit/cast";
import { Button, Card } from "../kit/controls";
import { ShareLink } from "../kit/links";
import { Chips } from "./Chips";
import { Rounds } from "./Rounds";
import { calling, HEADS, MAX_BLOCKS, STAKE, TAILS, type Flip } from "./rules";
import { useSeat } from "./useSeat";

const CHIPS_EACH = 50n;

/** Opens the table, and invites the flipper with a link that holds chips and this session's address. */
export function Caller() {
  const { cast, faucet, wallet, isLoading } = useCast<"Chips" | "Caller">("Coin flip");
  const [minting, inviting] = [useMint(), useCreateClaim()];
  const seat = useSeat("caller", cast.Caller, cast.Chips);
  const { amount } = useBalance({ accountId: cast.Caller, assetId: cast.Chips });
  const { claims, isLoading: isListing } = useClaims({ accountId: cast.Caller });
  const { syncHeight } = useSyncState();
  const invitation = claims.find(({ status }) => status !== "closed");

  async function openTable() {
    const [faucetId, targetAccountId] = [await faucet("Chips", "CHIP", 0), await wallet("Caller")];
    const once = { idempotencyKey: `coin-flip/deal/${targetAccountId}`, retryIfDiscarded: true };
    await minting.mint({ faucetId, targetAccountId, amount: 2n * CHIPS_EACH, ...once });
  }
  const invite = () =>
    inviting.createClaim({
      from: cast.Caller!,
      assetId: cast.Chips!,
      amount: CHIPS_EACH,
      idempotencyKey: `coin-flip/invitation/${cast.Caller}`,
      retryIfDiscarded: true,
    });
  // The flipper chose the deadlines, and could keep the caller's stake waiting for years.
  const canCall = ({ inputs }: Flip) =>
    seat.session.balance >= STAKE &&
    inputs.callBy > syncHeight &&
    inputs.revealBy < syncHeight + 2 * MAX_BLOCKS + 100;
  const call = (note: Flip, side: bigint) =>
    seat.consume({
      accountId: seat.id!,
      notes: [calling(note, side)],
      // Both stakes pass through the session on their way into the pot.
      maxOut: [{ assetId: cast.Chips!, amount: 2n * STAKE }],
    });

  return (
    <Card title="Caller" progress={[minting, ...seat.progress, inviting]}>
      {cast.Caller && <Chips seat={seat} />}
      {amount === 0n && !seat.id && (
        <>
          <p className="muted">Creates a faucet, and a main wallet with chips for two.</p>
          <Button disabled={isLoading || seat.isLoading} onClick={openTable}>
            Open a table
          </Button>
        </>
      )}
      {seat.session.isFunded && claims.length === 0 && (
        <Button disabled={isListing} onClick={invite}>
          Invite a flipper
        </Button>
      )}
      {invitation && seat.id && <ShareLink fragment={`${invitation.code}&caller=${seat.id}`} />}
      {seat.session.isFunded && (
        <Rounds
          seat={seat}
          moves={(note) =>
            [HEADS, TAILS].map((side) => (
              <Button key={String(side)} disabled={!canCall(note)} onClick={() => call(note, side)}>
                Call {side === HEADS ? "heads" : "tails"}
              </Button>
            ))
          }
        />
      )}
    </Card>
  );
}
