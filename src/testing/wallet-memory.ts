import { createMidenStorage } from "../core/backup/browser-storage";
import { keysUnder } from "../platform/web-storage";
import type { HexId } from "../values/account-id";
import type { WalletOutput, WalletTransaction } from "./wallet-engine";

/** What the stand-in is asking its user to allow. */
export type StandInPrompt = "connect" | "transaction" | "sign" | "assets" | "notes" | "import";

export interface Grant {
  address: string;
  privateDataPermission: string;
  allowedPrivateData: number;
}

export interface Queued {
  accountId: HexId;
  transaction: WalletTransaction;
  isApproved?: boolean;
  output?: WalletOutput;
  /** What every wait for it is told, whatever becomes of it. */
  errorMessage?: string;
}

interface Kept {
  /** By account, the commitment of its key. */
  keys: Record<string, string>;
  current: HexId;
  grants: Record<string, Grant | undefined>;
  prompts: StandInPrompt[];
  /** Where earlier releases kept every ticket. */
  queue?: Record<string, Queued>;
}

const PREFIX = "miden-hooks:stand-in-wallet";
const storage = /* @__PURE__ */ createMidenStorage(PREFIX);

/** What the extension keeps while pages come and go. Every tab has the same. */
export class Memory {
  /** For where there is no localStorage. */
  private last = blank();
  private readonly shown: StandInPrompt[] = [];
  private readonly lastQueued = new Map<string, Queued | null>();

  constructor(
    private readonly rpcUrl: string,
    private readonly stopped: AbortSignal,
  ) {
    const { queue } = this.now;
    for (const [ticket, entry] of Object.entries(queue ?? {})) this.save(ticket, entry);
    if (queue) this.change((kept) => delete kept.queue);
  }

  get now(): Kept {
    return storage.get<Kept>(this.rpcUrl) ?? this.last;
  }

  change(edit: (kept: Kept) => unknown): void {
    edit((this.last = this.now));
    if (!this.stopped.aborted) storage.set(this.rpcUrl, this.last);
    this.prompts();
  }

  /** Always the same array, brought up to date, since a caller may hold on to it. */
  prompts(): StandInPrompt[] {
    this.shown.splice(0, Infinity, ...this.now.prompts);
    return this.shown;
  }

  tickets(): string[] {
    return keysUnder(`${PREFIX}:${this.rpcUrl} `);
  }

  queued(ticket: string): Queued | null {
    return storage.get<Queued>(`${this.rpcUrl} ${ticket}`) ?? this.lastQueued.get(ticket) ?? null;
  }

  /** Each ticket has a key of its own, since tabs that write one key at once lose each other's changes. */
  save(ticket: string, entry: Queued | null): void {
    this.lastQueued.set(ticket, entry);
    if (this.stopped.aborted) return;
    if (entry) storage.set(`${this.rpcUrl} ${ticket}`, entry);
    else storage.remove(`${this.rpcUrl} ${ticket}`);
  }

  forget(): void {
    for (const ticket of this.tickets()) this.save(ticket, null);
    storage.remove(this.rpcUrl);
    this.last = blank();
  }
}

function blank(): Kept {
  return { keys: {}, grants: {}, prompts: [] } as unknown as Kept;
}
