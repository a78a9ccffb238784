async function transform(
  bytes: Uint8Array,
  stream: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  return new Uint8Array(
    await new Response(new Blob([bytes.slice()]).stream().pipeThrough(stream)).arrayBuffer(),
  );
}

/** A note file is about 3.7 kB and a QR code holds 2.9 kB, so it is compressed. A fragment never reaches a server. */
export async function toLink(file: Uint8Array): Promise<string> {
  const packed = await transform(file, new CompressionStream("deflate"));
  const story = new URLSearchParams(location.search).get("id");
  return `${location.origin}${location.pathname}?id=${story}#note=${btoa(String.fromCharCode(...packed))}`;
}

export async function fromLink(link: string): Promise<Uint8Array> {
  try {
    const packed = Uint8Array.from(atob(link.trim().split("#note=")[1]), (character) =>
      character.charCodeAt(0),
    );
    return await transform(packed, new DecompressionStream("deflate"));
  } catch (cause) {
    throw new Error("This is not a note's link, or it was cut short.", { cause });
  }
}
