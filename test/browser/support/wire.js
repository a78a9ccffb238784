/** JSON with bigints, between a test and `app/remote.js`. */
export const encode = (value) =>
  JSON.stringify(value, (_key, each) => (typeof each === "bigint" ? { bigint: String(each) } : each));
export const decode = (text) => JSON.parse(text, (_key, each) => (each?.bigint ? BigInt(each.bigint) : each));
