/** Looks for keys in all that the browser has stored. */
import { KEY_TABLE, secretIn } from "./drivers/app";

const asked = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );
const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
const latin = (bytes) => new TextDecoder("latin1").decode(bytes);

async function eachTable(visit) {
  for (const { name } of await indexedDB.databases()) {
    const db = await asked(indexedDB.open(name));
    for (const table of db.objectStoreNames)
      visit(`${name}/${table}`, await asked(db.transaction(table).objectStore(table).getAll()));
    db.close();
  }
}

/** In hex, the keys that any store holds in the clear. */
export async function clearKeys() {
  const keys = [];
  await eachTable((place, rows) => place.endsWith(`/${KEY_TABLE}`) && keys.push(...rows.map(secretIn)));
  return keys;
}

/** The places that hold any of these keys: raw, in hex, or in base64 at any offset. */
export async function placesWith(keys) {
  const forms = keys.flatMap((key) => {
    const bytes = key
      .match(/../g)
      .slice(-32)
      .map((pair) => parseInt(pair, 16));
    return [
      hex(bytes),
      ...[0, 1, 2].map((skip) => btoa(String.fromCharCode(...bytes.slice(skip, skip + 27)))),
    ];
  });
  const places = [];
  function visit(place, rows) {
    const text = JSON.stringify(rows, (_, value) =>
      ArrayBuffer.isView(value) ? [hex(value), latin(value)] : value,
    );
    if (forms.some((form) => text.includes(form))) places.push(place);
  }
  await eachTable(visit);
  visit("localStorage", { ...localStorage });
  return places.sort();
}
