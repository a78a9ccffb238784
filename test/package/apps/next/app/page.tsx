import { formatAssetAmount } from "miden-hooks/core";
import { App } from "./App";

export const dynamic = "force-dynamic";

export default function Page() {
  return (
    <main>
      <h1>From the server: {formatAssetAmount(150n, 2)}</h1>
      <App />
    </main>
  );
}
