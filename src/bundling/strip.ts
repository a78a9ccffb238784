const HEADER_LENGTH = 8;
const CUSTOM_SECTION = 0;

/** Drops a WASM module's custom sections, which hold only names and debug data. */
export function stripCustomSections(wasm: Uint8Array): Buffer {
  const kept = [wasm.subarray(0, HEADER_LENGTH)];
  for (let at = HEADER_LENGTH; at < wasm.length;) {
    const start = at++;
    let size = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80) {
      byte = wasm[at++] ?? 0;
      size += (byte & 0x7f) * scale;
    }
    at += size;
    if (wasm[start] !== CUSTOM_SECTION) kept.push(wasm.subarray(start, at));
  }
  return Buffer.concat(kept);
}
