/** The grower gets 100 of one token, and each buyer 100 of the other. With these keys, a second try pays only what the first has not. */
import {
  pswapTag,
  useAccount,
  useAccountLabels,
  useActivity,
  useImportAccount,
  useNoteTags,
  useToken,
  type UseBatchResult,
  type UseMintResult,
} from "miden-hooks";
import { Button, useMove } from "../kit/controls";
import { Field } from "../kit/ui";
import { BUYERS, useMarketCast } from "./cast";

const TRADERS = ["Grower", ...BUYERS] as const;
const once = (id: string) => ({ idempotencyKey: `market/${id}`, retryIfDiscarded: true });

function useWatching() {
  const { addTag } = useNoteTags();
  return (offeredFaucetId: string, requestedFaucetId: string) =>
    addTag(pswapTag({ offeredFaucetId, requestedFaucetId, noteType: "public" }));
}

export function OpenByMinting({ mint }: Pick<UseMintResult, "mint">) {
  const { cast, isLoading, faucet, wallet } = useMarketCast();
  const watch = useWatching();

  async function open() {
    const tea = await faucet("Tea", "TEA", 0, "Green tea");
    const coin = await faucet("Coin", "COIN", 0, "Silver coin");
    await watch(tea, coin);
    for (const role of TRADERS) {
      const [faucetId, targetAccountId] = [role === "Grower" ? tea : coin, await wallet(role)];
      await mint({ faucetId, targetAccountId, amount: 100n, ...once(targetAccountId) });
    }
  }

  return (
    useToken(cast.Coin).supply !== 200n && (
      <Button disabled={isLoading} onClick={open}>
        Open the market
      </Button>
    )
  );
}

/** Under the public profile the tokens come from the genesis, and every trader needs MIDEN for its fees. */
export function OpenByPaying({ batch }: Pick<UseBatchResult, "batch">) {
  const { cast, labelOf, wallet } = useMarketCast();
  const { assets } = useAccount(cast.Bank);
  const { entries } = useActivity({ accountId: cast.Bank });
  const { importAccount } = useImportAccount();
  const { setLabel } = useAccountLabels();
  const { move } = useMove();
  const watch = useWatching();
  const [gold, gem, fees] = ["GOLD", "GEM", "MIDEN"].map(
    (name) => assets.find(({ symbol }) => symbol === name)?.assetId,
  );

  async function load(chosen: File) {
    const file = new Uint8Array(await chosen.arrayBuffer());
    await setLabel(await importAccount({ type: "file", file }), labelOf("Bank"));
  }

  async function open(tea: string, coin: string, fees: string) {
    for (const [role, accountId] of [
      ["Tea", tea],
      ["Coin", coin],
    ] as const)
      await setLabel(await importAccount({ type: "id", accountId }), labelOf(role));
    await watch(tea, coin);
    const send = [];
    for (const role of TRADERS) {
      const to = await wallet(role);
      send.push(
        { to, assetId: fees, amount: 5000n },
        { to, assetId: role === "Grower" ? tea : coin, amount: 100n },
      );
    }
    await batch({ accountId: cast.Bank!, send, ...once(cast.Bank!) });
  }

  if (entries.some(({ status }) => status !== "discarded")) return null;
  return gold && gem && fees ? (
    <Button onClick={() => open(gold, gem, fees)}>Open the market</Button>
  ) : (
    <Field label="The funded wallet's file, which the node has named">
      <input type="file" onChange={({ target }) => target.files?.[0] && move(() => load(target.files![0]))} />
    </Field>
  );
}
