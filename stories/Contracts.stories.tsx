import type { Meta, StoryObj } from "@storybook/react-vite";
import { expect } from "storybook/test";
import { Counter as CounterApp } from "./contracts/Counter";
import { Playground as PlaygroundApp } from "./contracts/Playground";
import { walkthrough } from "./kit/walkthrough";

export default { title: "Contracts" } satisfies Meta;

export const Counter: StoryObj = {
  render: () => <CounterApp />,
  parameters: { source: ["contracts/Counter"] },
  play: walkthrough(async (user) => {
    await user.click("Deploy");
    await user.reads("Count", "0");
    await user.click("Add 1");
    await user.click("Add 10");
    await user.reads("Count", "11");
    await user.sees(/^\[(11, 0, 0, 0|0, 0, 0, 11)\]$/);
  }),
};

export const Playground: StoryObj = {
  render: () => <PlaygroundApp />,
  parameters: { source: ["contracts/Playground"] },
  play: walkthrough(async (user) => {
    await user.click("Run");
    await user.reads("Top of the stack", "55");
    const source = ((await user.field("Source")) as HTMLTextAreaElement).value;
    await user.fill("Source", source.replace("dup.1 add", "dup.1 plus"));
    await user.sees("Line 7, column 20");
    await expect(document.querySelector(".faulty u")).toHaveTextContent("plus");
  }),
};
