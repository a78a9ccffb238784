/** The note goes in the fragment, which never reaches a server. */
export function toLink(file: Uint8Array): string {
  const story = new URLSearchParams(location.search).get("id");
  return `${location.origin}${location.pathname}?id=${story}#note=${btoa(String.fromCharCode(...file))}`;
}

/** Base64, which `importNote` reads as it is. */
export function fromLink(link: string): string {
  return link.split("#note=")[1] ?? "";
}
