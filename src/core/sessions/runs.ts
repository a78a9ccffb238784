import { createStore, type StoreApi } from "zustand/vanilla";
import type { MidenError } from "../../values/errors";
import { perform, type Call } from "../pipeline/call";
import type { Host } from "../runtime/backend";

/** What this tab is doing for each session, shared by all its components. */
export class SessionRuns {
  /** The last failure, by session key. */
  readonly errors: StoreApi<Record<string, MidenError | null>> = createStore(() => ({}));
  private readonly running = new Map<string, Map<string, Promise<unknown>>>();

  constructor(private readonly miden: Host) {}

  /** A second call for the same task joins the first, and gets its outcome. `action` names it if a reload interrupts it. */
  share<T>(key: string, task: string, action: string | null, work: (call: Call) => Promise<T>): Promise<T> {
    const tasks = this.running.get(key) ?? new Map<string, Promise<unknown>>();
    this.running.set(key, tasks);
    if (!tasks.has(task)) {
      this.errors.setState({ [key]: null });
      const run = perform(this.miden, action, {}, (_backend, call) => {
        call.letPass();
        return work(call);
      }).catch((error: MidenError) => {
        if (this.running.get(key) === tasks && error.code !== "ABORTED")
          this.errors.setState({ [key]: error });
        throw error;
      });
      tasks.set(
        task,
        run.finally(() => tasks.delete(task)),
      );
    }
    return tasks.get(task) as Promise<T>;
  }

  isBusy(key: string): boolean {
    return !!this.running.get(key)?.size;
  }

  forget(key: string): void {
    this.running.delete(key);
    this.errors.setState({ [key]: null });
  }
}
