/** Fresh apps with the packed library, on a real node. */
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { freePort, isInstalled, startChain } from "../../scripts/local-node";
import { examplesOf } from "../manual";
import { installPacked, newPage, run, scratch, serve } from "./support";

const APPS = {
  vite: { source: ".", serving: ["preview", "--host"] },
  next: { source: "app", serving: ["start", "--hostname"] },
};

async function newUser(url) {
  const { page, complaints } = await newPage();
  page.setDefaultTimeout(180_000);
  await page.goto(url);
  await page.getByRole("button", { name: "New wallet" }).click();
  return { page, complaints, id: await page.getByRole("status").textContent() };
}

describe.runIf(isInstalled())("on a node", () => {
  let chain;
  beforeAll(async () => void (chain = await startChain()));
  afterAll(() => chain?.stop());

  test.each(Object.keys(APPS))(
    "a %s app mints, consumes, pays another profile in private, and reloads",
    { timeout: 600_000 },
    async (tool) => {
      const [app, { source, serving }] = [scratch(tool), APPS[tool]];
      const { rpcUrl, noteTransportUrl } = chain;
      cpSync("test/package/apps/Payments.tsx", join(app, source, "App.tsx"));
      writeFileSync(
        join(app, source, "network.ts"),
        `export const network = ${JSON.stringify({ rpcUrl, noteTransportUrl })};`,
      );
      if (tool === "vite")
        writeFileSync(join(app, "vite.config.ts"), examplesOf("docs/start.md")["vite.config.ts"]);
      await installPacked(app);
      await run(app, "npx", tool, "build");
      const port = await freePort();
      const url = `http://127.0.0.1:${port}`;
      await serve(app, url, "npx", tool, ...serving, "127.0.0.1", "--port", port);

      const [payer, payee] = [await newUser(url), await newUser(url)];
      await payer.page.getByRole("button", { name: "Mint" }).click();
      await payer.page.getByText("Balance: 100 GOLD").waitFor();
      await payer.page.getByRole("textbox").fill(payee.id);
      await payer.page.getByRole("button", { name: "Pay" }).click();
      await payer.page.getByText("Balance: 70 GOLD").waitFor();
      // The note may not have been delivered yet.
      await payer.page.reload();
      await payee.page.getByText("Balance: 30 GOLD").waitFor();
      await payee.page.reload();
      await payee.page.getByText("Balance: 30 GOLD").waitFor();
      await payer.page.getByText("Balance: 70 GOLD").waitFor();
      expect([...payer.complaints, ...payee.complaints]).toEqual([]);
    },
  );
});
