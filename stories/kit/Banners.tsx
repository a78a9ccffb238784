/** What any story has to say, whatever it is about. */
import { useInterrupted, useMidenEvent, useVault } from "miden-hooks";
import { Button, Card, PAGE } from "./controls";
import { amounts } from "./funds";
import { clearNotices, Notice, useNotices } from "./notices";
import { Unlock } from "./passwords";

function Locked() {
  const { status, ways, unlock } = useVault();
  return (
    status === "locked" && (
      <Card title="Your keys are locked">
        <Unlock unlock={unlock} hasPasskey={ways.some(({ kind }) => kind === "passkey")} />
      </Card>
    )
  );
}

function NotSent() {
  const { calls, dismiss } = useInterrupted();
  return (
    calls.length > 0 && (
      <Card title="Not sent">
        <ul className="list">
          {calls.map(({ id, assets, time }) => (
            <li key={id}>
              <span>
                A transaction {assets.length > 0 && `for ${amounts(assets)} `}from{" "}
                {new Date(time).toLocaleTimeString()} was cut off when its page closed. Nothing moved.
              </span>
              <Button quiet onClick={() => dismiss(id)}>
                Dismiss
              </Button>
            </li>
          ))}
        </ul>
      </Card>
    )
  );
}

export function Banners({ hasLockScreen }: { hasLockScreen: boolean }) {
  // "More than the balance" is no longer true once another tab has changed it.
  useMidenEvent("accountChanged", () => clearNotices((said) => said.transactionId));
  useMidenEvent("transactionCommitted", ({ transactionId }) =>
    clearNotices((said) => said.transactionId !== transactionId),
  );
  return (
    <div className="page banners">
      <Notice said={useNotices((notices) => notices[PAGE])} />
      {!hasLockScreen && <Locked />}
      <NotSent />
    </div>
  );
}
