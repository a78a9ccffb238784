import "miden-hooks/testing";
import { inject } from "vitest";
import { formats, loadDriver } from "../../../src/drivers";
import { loadSdk } from "../../drivers";

export const { gold, gem, alice, bob, carol } = inject("ids");
const driver = await loadDriver();
export const sdk = await loadSdk();
export const envelopeOf = (note) => formats().describeNote(note.serialize()).envelope;

/**
 * Every call of the real driver passes through here under its own name, for spies that count calls or inject faults.
 * `this` is the real part. A `trial` is one run on a copy of an account.
 */
export const steps = {};

function routed(real) {
  return Object.keys(real).flatMap((name) =>
    typeof real[name] === "function" ? [[name, route(name, real[name])]] : [],
  );
}

function route(name, method) {
  steps[name] ??= function (...args) {
    return this[name](...args);
  };
  return (...args) => steps[name].apply({ [name]: method }, args);
}

const open = route("open", driver.open);
for (const name of ["trial", "prove", "submit", "execute", "apply", "simulate", "sync"]) route(name);
Object.assign(driver.backups, Object.fromEntries(routed(driver.backups)));
driver.open = async (...args) => {
  const store = await open(...args);
  const { onCopy } = store.executor;
  store.executor.onCopy = (id, work) => onCopy(id, (trial) => work(route("trial", trial)));
  for (const part of [store.chain, store.ledger, store.executor])
    Object.assign(part, Object.fromEntries(routed(part)));
  return store;
};
