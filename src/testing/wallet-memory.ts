import { createMidenStorage } from "../core/backup/browser-storage";
import type { HexId } from "../values/account-id";
import type { WalletOutput, WalletTransaction } from "./wallet-engine";

/** What the stand-in is asking its user to allow. */
export type StandInPrompt = "connect" | "transaction" | "sign" | "assets" | "notes" | "import";

export interface Grant {
  address: string;
  privateDataPermission: string;
  allowedPrivateData: number;
}

interface Queued {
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
  queue: Record<string, Queued | undefined>;
}

const storage = /* @__PURE__ */ createMidenStorage("miden-hooks:stand-in-wallet");

/** What the extension keeps while pages come and go. Every tab has the same. */
export class Memory {
  /** For where there is no localStorage. */
  private last = blank();

  constructor(
    private readonly rpcUrl: string,
    private readonly stopped: AbortSignal,
  ) {}

  get now(): Kept {
    return storage.get<Kept>(this.rpcUrl) ?? this.last;
  }

  change(edit: (kept: Kept) => unknown): void {
    edit((this.last = this.now));
    if (!this.stopped.aborted) storage.set(this.rpcUrl, this.last);
  }

  forget(): void {
    storage.remove(this.rpcUrl);
    this.last = blank();
  }
}

function blank(): Kept {
  return { keys: {}, grants: {}, prompts: [], queue: {} } as unknown as Kept;
}
