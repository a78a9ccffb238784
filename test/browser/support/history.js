/** A tab with its Back cache, which drivers switch off. `app/remote.js` is the page's side. */
import { text } from "node:stream/consumers";
import { expect, inject } from "vitest";
import { listen } from "./serve";
import { launch } from "./unattended";
import { decode, encode } from "./wire";
import { eventually, Tab } from "./world";

export async function openWithHistory(browser, setup) {
  const [commands, answers] = [[], new Map()];
  const left = new Set();
  let shown;
  const server = await listen(async (request, response) => {
    const { page, id, ...answer } = decode(await text(request).catch(() => "{}"));
    answers.get(id)?.(answer);
    const isShown = page && !left.has(page);
    if (isShown) shown = page;
    const command = isShown && commands.shift();
    response.writeHead(200, { "access-control-allow-origin": "*" }).end(command ? encode(command) : "");
  });
  const url = `${inject("appUrl")}/?remote=${server.url}`;
  const { close } = launch(browser, url);

  const evaluate = (work, argument) =>
    new Promise((resolve, reject) => {
      const id = answers.size;
      answers.set(id, ({ value, error }) => (error ? reject(new Error(error)) : resolve(value)));
      commands.push({ id, code: String(work), argument });
    });
  /** Navigates, and resolves once another page asks for commands. */
  async function go(work, argument) {
    const from = shown;
    // The page may leave before it has answered.
    evaluate(work, argument).catch(() => {});
    await eventually(() => expect(commands).toEqual([]));
    left.clear();
    left.add(from);
    await eventually(() => expect(shown).not.toBe(from));
  }
  const tab = new Tab(null, { evaluate }, setup);
  async function mount() {
    await eventually(async () => expect(await evaluate(() => !!window.render)).toBe(true));
    await tab.render();
  }
  await mount();
  await tab.shows("miden.isReady", true, 120_000);
  return Object.assign(tab, {
    /** Clicks a link to another page of the app. */
    async follow() {
      await go(
        (href) => Object.assign(document.createElement("a"), { href }).click(),
        `${url}&${answers.size}`,
      );
      await mount();
      await tab.shows("miden.isReady", true, 120_000);
    },
    /** Gives whether the page came back as it was left. If not, it has been loaded again. */
    async back() {
      await go(() => history.back());
      const wasKept = await evaluate(() => window.wasKept);
      if (!wasKept) await mount();
      return wasKept;
    },
    close: () => close().finally(server.close),
  });
}
