import type { StoryContext } from "@storybook/react-vite";
import { expect, userEvent, waitFor, within } from "storybook/test";

const PATIENCE = { timeout: 120_000, interval: 100 };

function actions(root: HTMLElement) {
  const scope = (card?: string) => within(card ? within(root).getByRole("region", { name: card }) : root);
  const enabled = (find: () => HTMLElement) =>
    waitFor(() => {
      const element = find();
      if (element.matches("[aria-disabled=true]")) throw new Error(`${element.textContent} is disabled`);
      return element;
    }, PATIENCE);
  return {
    until: <T>(check: () => T) => waitFor(check, PATIENCE),
    scope,
    field: (label: string, card?: string) => enabled(() => scope(card).getByLabelText(label)),
    async click(name: string | RegExp, card?: string) {
      await userEvent.click(await enabled(() => scope(card).getAllByRole("button", { name })[0]));
    },
    async fill(label: string, text: string, card?: string) {
      await userEvent.clear(await enabled(() => scope(card).getByLabelText(label)));
      await userEvent.paste(text);
    },
    reads: (label: string, text: string, card?: string) =>
      waitFor(() => expect(scope(card).getByLabelText(label).textContent).toBe(text), PATIENCE),
    sees: (text: string | RegExp, card?: string) =>
      waitFor(() => scope(card).getAllByText(text)[0], PATIENCE),
  };
}

/** A play function that runs only with "Walk me through" chosen in the toolbar. It expects a fresh chain. */
export function walkthrough(steps: (user: ReturnType<typeof actions>) => Promise<unknown>) {
  return async ({ canvasElement, globals }: Pick<StoryContext, "canvasElement" | "globals">) => {
    if (globals.walkthrough === "on") await steps(actions(canvasElement));
  };
}
