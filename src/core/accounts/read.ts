import { fromAssets, hexOf, take, toAccountId, type Asset } from "../../sdk/objects";
import { readAccountRow } from "../../sdk/store/rows";
import type { Account, AccountHeader, AccountId } from "../../sdk/types";
import type { HexId } from "../../values/account-id";
import { badField } from "../../values/errors";
import type { Backend } from "../runtime/backend";

/** An account by hex id, by address, or as an SDK object. */
export type AccountRef = string | AccountId | Account | AccountHeader;

export interface AccountState {
  account: Account;
  assets: Asset[];
}

export interface HeaderEntry {
  id: HexId;
  header: AccountHeader;
}

/** Hands out the same SDK objects for as long as an account's commitment stays the same. */
export class AccountCache {
  private readonly states = new Map<HexId, { commitment: string; state: Promise<AccountState | null> }>();
  private headers = new Map<string, HeaderEntry>();

  constructor(private readonly backend: Backend) {}

  /** Null if the store does not hold the account. */
  async read(id: HexId): Promise<AccountState | null> {
    const commitment = (await readAccountRow(this.backend.db, id))?.accountCommitment;
    if (!commitment) return null;
    const known = this.states.get(id);
    if (known?.commitment === commitment) return known.state;
    const state = this.load(id);
    this.states.set(id, { commitment, state });
    state.catch(() => this.states.delete(id));
    return state;
  }

  async require(id: HexId, field: string): Promise<AccountState> {
    const state = await this.read(id);
    if (!state)
      throw badField(
        field,
        `this store does not hold ${id}. Create or import it first.`,
        "ACCOUNT_NOT_FOUND",
      );
    return state;
  }

  /** Sorted by id, so that a transaction does not move an account within the list. */
  async list(): Promise<HeaderEntry[]> {
    const loaded = await this.backend.connection.withStore((client) => client.getAccounts());
    this.headers = new Map(
      loaded.map((header) => {
        const commitment = header.commitment().toHex();
        return [commitment, this.headers.get(commitment) ?? { id: hexOf(header.id()), header }];
      }),
    );
    return [...this.headers.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  private async load(id: HexId): Promise<AccountState | null> {
    const account = await this.backend.connection.withStore((client) => client.getAccount(toAccountId(id)));
    return account
      ? { account, assets: take(account.vault(), (vault) => fromAssets(vault.fungibleAssets())) }
      : null;
  }
}
