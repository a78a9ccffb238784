import { loadModule } from "./module";
import { Team } from "./team";

let isAsked = false;

/** A tiny proof has the browser optimise the prover, which would otherwise slow the first real one by half. */
async function loadAndRehearse(): Promise<void> {
  const team = new Team(await loadModule("low"), 1);
  await team.run("rehearse").finally(() => team.stop());
}

/** Loads the prover once the page has been painted and has nothing else to do. A hidden page is not painted. */
export function preload(): void {
  if (isAsked || typeof requestAnimationFrame === "undefined") return;
  isAsked = true;
  // A proof will meet the same failure, and report it.
  const load = (): void => void loadAndRehearse().catch(() => {});
  const whenIdle = (): unknown =>
    "requestIdleCallback" in globalThis ? requestIdleCallback(load) : setTimeout(load, 200);
  requestAnimationFrame(() => requestAnimationFrame(whenIdle));
}
