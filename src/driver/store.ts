import type { RecordStore } from "../platform/records";
import type { Chain } from "./chain";
import type { ClientHost, MidenClient } from "./client";
import type { Executor } from "./executor";
import type { Ledger } from "./ledger";

/** An open store, which also holds this library's records. */
export interface Store extends RecordStore {
  readonly chain: Chain;
  readonly ledger: Ledger;
  readonly executor: Executor;
  /** The SDK's `WebClient` interface. */
  createClient(host: ClientHost): MidenClient;
  close(): void;
}

export type Preview = RecordStore & { ledger: Pick<Ledger, "head" | "transaction"> };
