/** What the user's last move came to. A notice stays only until the next move, so that none stands beside a newer state. */
import { MidenError } from "miden-hooks";
import { create } from "zustand";

export interface Said {
  text: string;
  tone: "good" | "warm" | "bad";
  /** The transaction that it is about, if one was sent. */
  transactionId?: string;
}

/** By card. */
export const useNotices = create<Record<string, Said | undefined>>(() => ({}));

export function clearNotices(keeps: (said: Said) => unknown = () => false) {
  const entries = Object.entries(useNotices.getState());
  const kept = entries.filter(([, said]) => said && keeps(said));
  if (kept.length < entries.length) useNotices.setState(Object.fromEntries(kept), true);
}

/** `shortMessage` is the library's wording for users. `message` is for you, and goes to the console. */
export function describe(error: unknown): Said {
  if (!(error instanceof MidenError)) return { text: (error as Error).message, tone: "bad" };
  const text = error.reason ? `${error.shortMessage} It says: “${error.reason}”` : error.shortMessage;
  return { text, tone: "bad", transactionId: error.transactionId };
}

export function Notice({ said, error }: { said?: Said; error?: Error | null }) {
  const shown = said ?? (error && describe(error));
  return shown ? (
    <p role={shown.tone === "bad" ? "alert" : "status"} className={`notice ${shown.tone}`}>
      {shown.text}
    </p>
  ) : null;
}
