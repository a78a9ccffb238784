import { inject } from "vitest";
import { loadSdk, newRawClient } from "../../../src/sdk/load";
import "miden-hooks/testing";

export const { gold, gem, alice, bob, carol } = inject("ids");
export const sdk = await loadSdk();
/** The real client's methods, for spies that count calls or inject faults. */
export const rawClient = Object.getPrototypeOf(await newRawClient());
