import { toBase64 } from "../../values/bytes";
import { messageOf } from "../../values/errors";
import { toBech32AccountId } from "../runtime/ids";
import type { WalletExecutor, WalletNote } from "../runtime/signer";
import type { WalletAdapterLike } from "./detection";

type AdapterEvent = "connect" | "disconnect";

interface AdapterAsset {
  faucetId: string;
  amount: string;
}

/** The part of a Miden wallet adapter that this library uses. One without the optional methods can only sign. */
export type WalletAdapter = WalletAdapterLike & {
  name: string;
  address: string | null;
  /** The commitment to the account's public key. */
  publicKey: Uint8Array | null;
  connect(privateDataPermission: string, network: string, allowedPrivateData?: number): Promise<void>;
  disconnect(): Promise<void>;
  signBytes(bytes: Uint8Array, kind: "signingInputs"): Promise<Uint8Array>;
  on(event: AdapterEvent, listener: () => void): unknown;
  off(event: AdapterEvent, listener: () => void): unknown;
  requestTransaction?(transaction: { type: string; payload: object }): Promise<string>;
  requestConsume?(transaction: {
    faucetId: string;
    noteId: string;
    noteType: string;
    amount: number;
  }): Promise<string>;
  waitForTransaction?(ticket: string): Promise<{ txHash: string }>;
  requestAssets?(): Promise<AdapterAsset[]>;
  requestConsumableNotes?(): Promise<
    {
      noteId: string;
      nullifier?: string;
      noteType?: number;
      senderAccountId?: string;
      assets: AdapterAsset[];
    }[]
  >;
};

/** The wallet's number for a public note. */
const PUBLIC_NOTE = 1;
/** The wallet has stopped waiting, has lost the ticket, or was cut off. */
const NO_ANSWER =
  /Transaction (timed out|not found)|Subscription error|^Attempting to use a disconnected port/;

/** Only this class of error is the wallet's own record of a ticket. Any other is a failure of the connection. */
function isFinalAnswer(error: Error | undefined): boolean {
  return error?.name === "WalletTransactionError" && !NO_ANSWER.test(messageOf(error));
}

function fromAdapter(assets: AdapterAsset[]): WalletNote["assets"] {
  return assets.map(({ faucetId, amount }) => ({ assetId: faucetId, amount: BigInt(amount) }));
}

/** Undefined for an adapter that cannot run transactions. */
export function executorOf(
  adapter: WalletAdapter,
  address: string,
  isSilent: WalletExecutor["isSilent"],
): WalletExecutor | undefined {
  if (!adapter.requestTransaction || !adapter.waitForTransaction) return undefined;
  // The wallet takes hex, and then fails after the approval.
  const addressOf = (id: string): string => toBech32AccountId(id, address.slice(0, address.indexOf("1")));
  return {
    // `importNotes` and `noteBytes` are never passed: either can block the wallet's queue for good.
    submit(order) {
      if ("note" in order) {
        const { assetId, amount = 0n } = order.note.assets[0] ?? {};
        const faucetId = assetId ? addressOf(assetId) : address;
        return adapter.requestConsume!({
          noteId: order.note.id,
          noteType: "private",
          faucetId,
          amount: Number(amount),
        });
      }
      const recipientAddress = order.recipient ? addressOf(order.recipient) : "";
      return adapter.requestTransaction!({
        type: "custom",
        payload: { address, recipientAddress, transactionRequest: toBase64(order.request) },
      });
    },
    wait: (ticket) =>
      adapter.waitForTransaction!(ticket).then(
        ({ txHash }) => txHash,
        (error: Error) => (isFinalAnswer(error) ? Promise.reject(error) : null),
      ),
    assets: async () => fromAdapter(await adapter.requestAssets!()),
    notes: async () =>
      (await adapter.requestConsumableNotes!()).map(
        ({ noteId, nullifier, noteType, senderAccountId, assets }) => ({
          id: noteId,
          nullifier,
          isPublic: noteType === PUBLIC_NOTE,
          sender: senderAccountId,
          assets: fromAdapter(assets),
        }),
      ),
    isSilent,
  };
}
