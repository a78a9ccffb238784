/** A recovery storage in memory. `fault` is given each call, and `pass` to carry it out. */
export function memoryStorage(objects = new Map()) {
  let versions = 0;
  const calls = {
    read: (name) => objects.get(name) ?? null,
    write(name, data, version) {
      if ((objects.get(name)?.version ?? null) !== version) return false;
      objects.set(name, { data, version: `${++versions}/${Math.random()}` });
      return true;
    },
    remove: (name) => objects.delete(name),
  };
  const storage = { objects, fault: null };
  for (const [method, call] of Object.entries(calls))
    storage[method] = async (...args) =>
      storage.fault
        ? storage.fault({ method, name: args[0], data: args[1], pass: () => call(...args) })
        : call(...args);
  return storage;
}

export const storageFaults = {
  down: () => Promise.reject(new Error("down")),
  readOnly: ({ method, pass }) => (method === "read" ? pass() : Promise.reject(new Error("full"))),
  lostReply: ({ method, pass }) =>
    method === "read" ? pass() : (pass(), Promise.reject(new Error("no reply"))),
};

/** The forms in which bytes could lie in a file: raw, in hex, or in base64 at any offset. */
export function formsOf(secret) {
  const bytes = Buffer.from(secret).subarray(-32);
  const length = 3 * Math.floor((bytes.length - 2) / 3);
  const base64 = [0, 1, 2].map((skip) => bytes.subarray(skip, skip + length).toString("base64"));
  return [bytes.toString("latin1"), bytes.toString("hex"), ...base64];
}
