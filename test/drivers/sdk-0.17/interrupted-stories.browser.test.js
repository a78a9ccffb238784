/** Cuts each story off at every stage of its transactions, and finishes its job from the screen. It needs a sandbox without proofs. */
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { setUpStorybook } from "../../browser/support/storybook";
import { BRIEFLY, JOBS } from "./story-jobs";

const { profile } = setUpStorybook();

/** What a worker is asked, in the order of a transaction, and at last its answer to the submission. */
const STAGES = ["execute", "skipProof", "apply", "submit", "answer"];
/** Each transaction is cut once, and a story with few is cut until it has met every stage. This cuts all at every stage. */
const isExhaustive = !!process.env.EVERY_STAGE;

/** Runs in the page. It holds a worker's message back at the stage that the test has named. */
function installHold() {
  const { postMessage } = Worker.prototype;
  const hold = (stage, release) => {
    if (!stage || stage !== sessionStorage.holdAt) return release();
    sessionStorage.holdAt = "";
    window.release = () => (delete window.release, release());
  };
  Worker.prototype.postMessage = function (message) {
    if (message.name === "submit") {
      const { onmessage } = this;
      this.onmessage = (event) => {
        if (event.data.id !== message.id) return onmessage(event);
        this.onmessage = onmessage;
        hold("answer", () => onmessage(event));
      };
    }
    hold(message.name, () => postMessage.call(this, message));
  };
}

async function look({ page }) {
  const { cards, isHeld, isBusy } = await page.evaluate(() => ({
    isHeld: !!window.release,
    isBusy:
      !!document.querySelector(".stages .now, .topbar .warm") ||
      [...document.querySelectorAll("output")].some(({ value }) => value === "…"),
    cards: [...document.querySelectorAll("section")].map((card) => ({
      title: card.ariaLabel,
      text: card.innerText,
      figures: Object.fromEntries(
        [...card.querySelectorAll("output")].map((each) => [each.ariaLabel, each.value]),
      ),
      buttons: [...card.querySelectorAll("button[aria-disabled=false]")].map(
        (each) => each.ariaLabel ?? each.innerText,
      ),
    })),
  }));
  const within = (title) => cards.filter((card) => !title || card.title === title);
  const text = cards.map((card) => card.text).join("\n");
  return {
    isHeld,
    isBusy,
    text,
    isLoaded: cards.length > 0,
    can: (name) => cards.flatMap(({ title, buttons }) => (buttons.includes(name) ? [[name, title]] : []))[0],
    amount: (label, title) =>
      Number(within(title).find(({ figures }) => label in figures)?.figures[label] ?? NaN),
    says: (pattern, title) => within(title).some((card) => pattern.test(card.text)),
    total: (pattern) => [...text.matchAll(pattern)].reduce((sum, [, number]) => sum + Number(number), 0),
  };
}

function unlessGone(error) {
  if (error.name !== "TimeoutError") throw error;
}

/** Like a user, it presses what it has seen stand still for a moment. Gives whether the job is done. */
async function step(job, screen, { isImpatient } = {}) {
  const before = await look(screen);
  await sleep(isImpatient ? 0 : 250);
  const seen = await look(screen);
  if (!seen.isLoaded || seen.isHeld || seen.text !== before.text) return false;
  const move = await Promise.resolve(job.next(seen, screen)).catch(unlessGone);
  if (move === true) return !seen.isBusy && !/on the way/.test(seen.text);
  const isAnswer = move?.[0] === "Approve" || move?.[0] === "Unlock";
  if (move && (isAnswer || isImpatient || !seen.isBusy))
    await screen
      .button(...move)
      .click(BRIEFLY)
      .catch(unlessGone);
  return false;
}

/** What the faucets say, in the story that lists every account. */
async function issued(tabs) {
  const screen = await tabs.open("safety--backup-and-restore");
  await screen.card("This store").locator("li").first().waitFor();
  return async () =>
    Object.fromEntries(
      [...(await look(screen)).text.matchAll(/(\d+) (\w+) issued/g)].map(([, amount, symbol]) => [
        symbol,
        Number(amount),
      ]),
    );
}

const INTERRUPTIONS = {
  async "a reload"(tabs, { first }) {
    await first.page.reload();
  },
  /** The other tab makes the same move meanwhile. Then the first goes on, or every other time is closed. */
  async "a second tab"(tabs, play) {
    const { first, second, job, id, cuts } = play;
    await step(job, second, { isImpatient: true });
    if (cuts.length % 2 === play.parity) return first.page.evaluate(() => window.release());
    await first.page.close();
    Object.assign(play, { first: second, second: await tabs.open(id) });
  },
};

describe.each(Object.keys(INTERRUPTIONS))("cut off by %s", (kind) => {
  test.each(Object.keys(JOBS))(
    "%s finishes its job, and its tokens add up",
    { timeout: 1_800_000 },
    async (id) => {
      const [job, cuts] = [JOBS[id], []];
      let tabs;
      do {
        await tabs?.context.close();
        tabs = await profile();
        await tabs.context.addInitScript(installHold);
        const play = { id, job, cuts, parity: Object.keys(JOBS).indexOf(id) % 2, first: await tabs.open(id) };
        if (kind === "a second tab") play.second = await tabs.open(id);
        await finish(tabs, play, INTERRUPTIONS[kind]);
      } while (cuts.length < STAGES.length);
      expect(new Set(cuts)).toEqual(new Set(STAGES));
    },
  );
});

async function finish(tabs, play, interrupt) {
  const { job, cuts } = play;
  const block = async () => /block (\d+)/.exec(await play.first.page.locator(".topbar").innerText())?.[1];
  const arm = (stage) => play.first.page.evaluate((stage) => (sessionStorage.holdAt = stage), stage);
  let [isArmed, cutAt, changedAt, last] = [false, null, Date.now(), ""];
  let [grewAt, lastBlock] = [Date.now(), null];
  for (;;) {
    const { isHeld, isLoaded, text, can } = await look(play.first);
    if (text !== last) [changedAt, last] = [Date.now(), text];
    // A story that goes round in circles keeps changing its text, and makes no blocks.
    const height = await block();
    if (height !== lastBlock) [grewAt, lastBlock] = [Date.now(), height];
    if (Date.now() - changedAt > 90_000 || Date.now() - grewAt > 240_000)
      expect.fail(
        `It is stuck after ${cuts.join(", ")}, at:\n${await play.first.page.locator("body").ariaSnapshot()}`,
      );
    if (Date.now() - changedAt > 30_000 && can(job.lastResort))
      await play.first.button(job.lastResort).click(BRIEFLY).catch(unlessGone);
    const stage = STAGES[cuts.length % STAGES.length];
    if (isHeld) {
      cuts.push(stage);
      [isArmed, cutAt] = [false, await block()];
      await interrupt(tabs, play);
    } else if (!isArmed && isLoaded && (isExhaustive || cuts.length < STAGES.length || cutAt !== height)) {
      await arm(stage);
      isArmed = true;
    } else if (await step(job, play.first)) break;
    // A tab that was not closed may be waiting for its user too.
    if (play.second && (await look(play.second)).can("Approve"))
      await play.second.button("Approve").click(BRIEFLY).catch(unlessGone);
  }
  await arm("");
  const supplies = await issued(tabs);
  await vi.waitFor(
    async () => {
      await step(job, play.first);
      const seen = await look(play.first);
      expect(job.holds(seen), seen.text).toEqual(await supplies());
    },
    { timeout: 60_000 },
  );
  for (const [card, [label, text]] of Object.entries(job.ends ?? {}))
    await play.first.reads(label, text, card);
}
