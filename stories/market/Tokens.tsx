import { useBatch, useMint, useToken } from "miden-hooks";
import { useChain } from "../kit/chain";
import { Card } from "../kit/controls";
import { Address } from "../kit/ui";
import { useMarketCast } from "./cast";
import { OpenByMinting, OpenByPaying } from "./Opening";

/** Anyone can give a token any name, so its id stands beside that. */
function Token({ assetId }: { assetId: string }) {
  const { name, symbol, description, link, supply, format } = useToken(assetId);
  return (
    <li>
      <span>
        <strong>{name}</strong> <Address id={assetId} /> <span className="muted">{description}</span>{" "}
        {link && (
          <a href={link} rel="noreferrer">
            About {symbol}
          </a>
        )}
      </span>
      {supply !== undefined && <span className="pill">{`${format(supply)} ${symbol} issued`}</span>}
    </li>
  );
}

export function Tokens() {
  const { cast } = useMarketCast();
  const [minting, paying] = [useMint(), useBatch()];
  return (
    <Card title="Tokens" progress={[minting, paying]}>
      <ul className="list" data-empty="The market trades two tokens. The chain keeps their names.">
        {[cast.Tea, cast.Coin].map((assetId) => assetId && <Token key={assetId} assetId={assetId} />)}
      </ul>
      {useChain() === "public" ? (
        <OpenByPaying batch={paying.batch} />
      ) : (
        <OpenByMinting mint={minting.mint} />
      )}
    </Card>
  );
}
