import { fireEvent, render, screen, within } from "@testing-library/react";
import { MidenProvider } from "miden-hooks";
import { StrictMode } from "react";
import { afterAll, expect } from "vitest";
import { eventually } from "../unit/support/app";

export * from "../unit/support/app";

// An example chooses its own network, and the provider's default is a public one.
const fetchFile = globalThis.fetch;
globalThis.fetch = async (input, init) => {
  const url = String(input.url ?? input);
  if (!/^(file:|http:\/\/127\.0\.0\.1:\d+\/backups\/)/.test(url))
    throw new Error(`An example tried to reach ${url}.`);
  return fetchFile(input, init);
};

const modules = import.meta.glob("./from-docs/src/*.{ts,tsx}");

/** The exports of one of the manual's files. */
export const load = (name) => modules[`./from-docs/src/${name}`]();

export const SANDBOX = { rpcUrl: "sandbox" };

/** As a reader would mount it: from the first render on, and with nothing that hides the start-up. */
export const show = (element) => showAlone(<MidenProvider config={SANDBOX}>{element}</MidenProvider>);

export const showAlone = (element) => render(<StrictMode>{element}</StrictMode>);

/** The page, or the region with that name, as its user has it. */
export function on(name) {
  const root = () => (name ? screen.getByRole("region", { name }) : document.body);
  return {
    sees: (text) => eventually(() => expect(root().textContent).toMatch(text)),
    lacks: (text) => eventually(() => expect(root().textContent).not.toMatch(text)),
    click: (label) =>
      eventually(() => {
        const buttons = [...root().querySelectorAll("button:enabled")];
        const button = buttons.find(({ textContent }) => textContent.includes(label));
        expect(button, `"${label}" in "${root().textContent}"`).toBeDefined();
        fireEvent.click(button);
      }),
    type: (placeholder, value) =>
      eventually(() =>
        fireEvent.change(within(root()).getByPlaceholderText(placeholder), { target: { value } }),
      ),
  };
}

export const { sees, lacks, click, type } = on();

// An example may leave a failed call to its hook's `error`, so that the rejection has no handler. That fails the run
// unless the test awaits it, or the call was cut off by the end of its test.
const reporters = process.listeners("unhandledRejection");
const awaited = [];
process.removeAllListeners("unhandledRejection").on("unhandledRejection", (error) => {
  if (/^(ABORTED|STORAGE_FAILED)$/.test(error?.code)) return;
  for (const report of awaited.length > 0 ? awaited.splice(0) : reporters) report(error);
});
afterAll(() => expect(awaited).toEqual([]));

export const nextRejection = () => new Promise((resolve) => awaited.push(resolve));
