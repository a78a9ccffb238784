import type { AccountState, HeaderEntry } from "../../driver";
import type { HexId } from "../../values/account-id";
import { badField } from "../../values/errors";
import type { Backend } from "../runtime/backend";
import { keyHolder } from "../signers/signer";
import { VaultKey } from "../signers/vault-key";
import { isWalletHeld } from "../wallet/account";

/** Hands out the same SDK objects for as long as an account's commitment stays the same. */
export class AccountCache {
  private readonly states = new Map<HexId, { commitment: string; state: Promise<AccountState | null> }>();
  private headers = new Map<string, HeaderEntry>();

  constructor(private readonly backend: Backend) {}

  /** Null if the store does not hold the account. */
  async read(id: HexId): Promise<AccountState | null> {
    const commitment = (await this.backend.ledger.head(id))?.commitment;
    if (!commitment) return null;
    const known = this.states.get(id);
    if (known?.commitment === commitment) return known.state;
    const state = this.backend.ledger.account(id);
    this.states.set(id, { commitment, state });
    state.catch(() => this.states.delete(id));
    return state;
  }

  /** Whether the store's state of the account is known not to be the chain's. */
  async isLocked(id: HexId): Promise<boolean> {
    return !!(await this.backend.ledger.head(id))?.isLocked;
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
    const loaded = await this.backend.ledger.accounts();
    this.headers = new Map(
      loaded.map((entry) => [entry.commitment, this.headers.get(entry.commitment) ?? entry]),
    );
    return [...this.headers.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }
}

/** Whether this store both holds the account and can spend from it. */
export async function isOwnAccount(
  backend: Backend,
  id: HexId | null,
  mustBeSure: boolean = false,
): Promise<boolean> {
  // A private note reaches a wallet only through a transport or a file.
  if (await isWalletHeld(backend, id)) return !mustBeSure;
  const state = id && (await backend.part(AccountCache).read(id));
  return !!state && ["store", "vault", "signer"].includes(await keyHolder(backend, state, mustBeSure));
}

/** Rejects with `VAULT_LOCKED` if the account's key is in the vault, and that is locked. */
export async function requireVaultOpen(backend: Backend, id: HexId): Promise<void> {
  if ((await backend.part(VaultKey).read()) !== undefined) return;
  const state = await backend.part(AccountCache).read(id);
  if (state && (await keyHolder(backend, state)) === "vault") await backend.part(VaultKey).require();
}
