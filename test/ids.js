/** A hex account id's two field elements, suffix first, as a script pushes them. */
export const feltsOf = (id) => [BigInt(`0x${id.slice(18)}00`), BigInt(id.slice(0, 18))];
