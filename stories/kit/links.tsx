import { useEffect, useState } from "react";
import { renderSVG } from "uqr";
import { useChain } from "./chain";
import { Button } from "./controls";
import { Input } from "./ui";

export function Copy({ text, children }: { text: string; children: string }) {
  return (
    <Button
      quiet
      onClick={() => navigator.clipboard.writeText(text)}
      done={() => ({ text: "Copied.", tone: "good" })}
    >
      {children}
    </Button>
  );
}

/** A link to this story on this chain. Its secret goes in the fragment, which never reaches a server. */
export function ShareLink({ fragment }: { fragment: string }) {
  const chain = useChain();
  const story = new URLSearchParams(location.search).get("id");
  const link = `${location.origin}${location.pathname}?id=${story}&globals=chain:${chain}#${fragment}`;
  return (
    <>
      <img
        className="qr"
        alt="The link as a QR code"
        src={`data:image/svg+xml,${encodeURIComponent(renderSVG(link, { ecc: "L" }))}`}
      />
      <div className="row">
        <Input label="Link" value={link} />
        <Copy text={link}>Copy link</Copy>
      </div>
      {chain === "sandbox" && (
        <p className="muted">The sandbox lives in this browser, so the link works only here.</p>
      )}
    </>
  );
}

/** The text of a field for a link, which starts as the link that opened the page. */
export function useOpenedLink() {
  const [link, setLink] = useState(() => (location.hash ? location.href : ""));
  useEffect(() => {
    const follow = () => setLink(location.href);
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return [link, setLink] as const;
}
