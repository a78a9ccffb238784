import type { Meta, StoryObj } from "@storybook/react-vite";
import { useMidenEvent, useSandbox, useSyncControl, useSyncState } from "miden-hooks";
import { useState } from "react";
import { expect } from "storybook/test";
import { useChain } from "./kit/chain";
import { Button, Card } from "./kit/controls";
import { Notice } from "./kit/notices";
import { Figure, Page } from "./kit/ui";
import { walkthrough } from "./kit/walkthrough";

function Controls() {
  const { syncHeight, isSyncing, error, sync } = useSyncState();
  const { isPaused, pauseSync, resumeSync } = useSyncControl();
  const { mine } = useSandbox();
  const [tone, status] = error
    ? ["bad", "Failing"]
    : isPaused
      ? ["warm", "Paused"]
      : ["good", isSyncing ? "Syncing" : "Running"];
  return (
    <Card title="Sync loop" aside={<span className={`pill ${tone}`}>{status}</span>}>
      <Figure label="Height" value={syncHeight} unit="block height" />
      <p className="muted">
        A pause stops only the timer. Syncing by hand still works, and so does the sync before a transaction.
      </p>
      <Notice error={error} />
      <div className="row">
        <Button onClick={isPaused ? resumeSync : pauseSync}>{isPaused ? "Resume" : "Pause"}</Button>
        {/* A failed sync shows above, for as long as it is the last. */}
        <Button quiet onClick={() => sync().catch(() => {})}>
          Sync now
        </Button>
        {useChain() === "sandbox" && (
          <Button quiet onClick={() => mine(5)}>
            Mine 5 blocks
          </Button>
        )}
      </div>
    </Card>
  );
}

function Log() {
  const [syncs, setSyncs] = useState<{ number: number; height: number; time: string }[]>([]);
  useMidenEvent("sync", ({ syncHeight }) => {
    const time = new Date().toLocaleTimeString();
    setSyncs((earlier) => [
      { number: (earlier[0]?.number ?? 0) + 1, height: syncHeight, time },
      ...earlier.slice(0, 4),
    ]);
  });
  return (
    <Card
      title="Recent syncs"
      aside={
        <span className="pill">
          <output aria-label="Syncs">{syncs[0]?.number ?? 0}</output> so far
        </span>
      }
    >
      <ul className="list" data-empty="Waiting for the first sync.">
        {syncs.map(({ number, height, time }) => (
          <li key={number}>
            <span>Reached block {height}</span>
            <code className="muted">{time}</code>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function SyncApp() {
  return (
    <Page
      title="Sync control"
      lead="One loop keeps every hook fresh, here once a second. It rests while the tab is hidden or offline."
    >
      <div className="columns">
        <Controls />
        <Log />
      </div>
    </Page>
  );
}

export default {
  title: "Sync",
  component: SyncApp,
  parameters: { source: ["Sync."], miden: { autoSyncInterval: 1000 } },
} satisfies Meta;

export const SyncControl: StoryObj = {
  play: walkthrough(async (user) => {
    const syncs = () => Number(user.scope().getByLabelText("Syncs").textContent);
    await user.click("Pause");
    await user.sees("Paused");
    await user.click("Mine 5 blocks");
    await user.reads("Height", "5");
    const whilePaused = syncs();
    await new Promise((resolve) => setTimeout(resolve, 2500));
    await expect(syncs()).toBe(whilePaused);
    await user.click("Resume");
    await user.until(() => expect(syncs()).toBeGreaterThan(whilePaused + 1));
  }),
};
