import type { HexId } from "../../values/account-id";
import type { Asset } from "../../values/assets";

/** Account ids are hex. */
export interface MidenEvents {
  /** A sync has ended at this block. */
  sync: { syncHeight: number };
  /**
   * A note for this store is on chain. `to` is whom a standard payment is for. With any other note it is
   * null, and the assets may be nobody's to take. A payment with a `recallHeight` can be taken back by its
   * sender from that block on.
   */
  noteReceived: {
    noteId: string;
    sender: string | null;
    to: string | null;
    assets: Asset[];
    recallHeight?: number;
  };
  /** A transaction of this store is in a block. */
  transactionCommitted: { transactionId: string };
  /** A transaction of this store was given up, and rolled back. */
  transactionDiscarded: { transactionId: string };
  /** An account of this store has a new state. */
  accountChanged: { accountId: string };
}

/** Something a read can depend on. `"all"` means that the whole store was replaced. */
export type Topic =
  | "all"
  | "accounts"
  | `account:${HexId}`
  | "notes"
  | "trials"
  | "consumability"
  | "transactions"
  | "outbox"
  | "calls"
  | "sessions"
  | "claims"
  | "orders"
  | "payments"
  | "requests"
  | "secrets"
  | "network"
  | "vault"
  | "backups"
  | "recovery"
  | "handled"
  | "labels"
  | "active"
  | "tags";

export interface RuntimeEvents extends MidenEvents {
  change: ReadonlySet<Topic>;
  /** After every sync, failed or not. */
  syncEnded: undefined;
  /** After the settings were given again. */
  configured: undefined;
}

export class Emitter<Events> {
  private readonly handlers: { [Name in keyof Events]?: Set<(event: Events[Name]) => void> } = {};

  on<Name extends keyof Events>(name: Name, handler: (event: Events[Name]) => void): () => void {
    const handlers = (this.handlers[name] ??= new Set());
    handlers.add(handler);
    return () => void handlers.delete(handler);
  }

  isHeard(name: keyof Events): boolean {
    return !!this.handlers[name]?.size;
  }

  emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    for (const handler of [...(this.handlers[name] ?? [])]) notify(handler, event);
  }
}

/** Calls an app's callback. Its failure is logged, and never fails the sync or payment that it was told about. */
export function notify<Arguments extends unknown[]>(
  callback: ((...args: Arguments) => void) | undefined,
  ...args: Arguments
): void {
  try {
    callback?.(...args);
  } catch (error) {
    console.error(error);
  }
}
