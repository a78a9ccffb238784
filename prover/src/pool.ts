import { abortable, ProverError } from "./errors";
import { loadModule } from "./module";
import { Team } from "./team";

const IDLE_MS = 15_000;
/** A transaction expires, so it does not wait for a slow download. That goes on, for the next one. */
const LOAD_MS = 20_000;
/** Each takes hundreds of megabytes. */
const MOST_TEAMS = 4;

function moduleInTime(): Promise<WebAssembly.Module> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new ProverError("WORKER_FAILED", "The prover is still loading."));
    const timer = setTimeout(giveUp, LOAD_MS);
    void loadModule()
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Makes as many proofs at once as there are cores for, and ends the teams that have had nothing to do. */
export class Pool {
  private readonly size: number;
  private readonly idle = new Map<Team, ReturnType<typeof setTimeout>>();
  private readonly running = new Set<Promise<unknown>>();

  constructor(
    private readonly threads: number,
    cores: number,
  ) {
    this.size = Math.min(Math.max(1, Math.floor(cores / threads)), MOST_TEAMS);
  }

  async warmUp(): Promise<void> {
    const module = await loadModule();
    if (this.running.size < this.size) this.rest(this.take(module));
  }

  async prove(inputs: Uint8Array, signal?: AbortSignal): Promise<Uint8Array> {
    const module = await abortable(moduleInTime(), signal);
    while (this.running.size >= this.size) await abortable(Promise.race(this.running), signal);
    const team = this.take(module);
    const proving = abortable(team.run({ inputs }), signal);
    const ended: Promise<unknown> = proving
      .then(
        () => this.rest(team),
        () => team.stop(),
      )
      .then(() => this.running.delete(ended));
    this.running.add(ended);
    return proving;
  }

  private take(module: WebAssembly.Module): Team {
    for (const [team, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(team);
      if (!team.error) return team;
    }
    return new Team(module, this.threads);
  }

  private rest(team: Team): void {
    const release = (): void => {
      this.idle.delete(team);
      team.stop();
    };
    this.idle.set(team, setTimeout(release, IDLE_MS));
  }
}
