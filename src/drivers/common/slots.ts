import type { StorageSlot } from "@miden-sdk/miden-sdk";
import type { SlotSource } from "../../driver";
import { badField, messageOf } from "../../values/errors";
import { line } from "./line";
import { sdk } from "./load";
import { toWord } from "./objects";

/** `maps` collects each map's contents so far, by slot name. */
function buildSlot(slot: SlotSource, field: string, maps: Map<string, string>): StorageSlot {
  const { StorageMap, StorageSlot, StorageSlotArray } = sdk();
  if (slot instanceof StorageSlot) {
    // Building a component consumes its slots, so a caller's is copied first.
    const holder = new StorageSlotArray();
    holder.push(slot);
    return holder.get(0);
  }
  const map = new StorageMap();
  if ("entries" in slot) {
    const contents = new Map(slot.entries.map(([key, value]) => [key.join(), value.join()]));
    const signature = [...contents]
      .filter(([, value]) => value !== "0,0,0,0")
      .sort()
      .join(";");
    const twin = signature && maps.get(signature);
    const { twinMaps } = line().accounts;
    if (twin && twinMaps) throw twinMaps.error(field, twin, slot.name);
    maps.set(signature, slot.name);
    for (const [key, value] of slot.entries) map.insert(toWord(key), toWord(value));
  }
  try {
    return "entries" in slot
      ? StorageSlot.map(slot.name, map)
      : StorageSlot.fromValue(slot.name, toWord(slot.value));
  } catch (cause) {
    throw badField(
      `${field}.name`,
      `it must look like my_app::slot (${messageOf(cause)}).`,
      "INVALID_ARGUMENT",
      cause,
    );
  }
}

export function buildSlots(slots: SlotSource[]): StorageSlot[] {
  const maps = new Map<string, string>();
  return slots.map((slot, index) => buildSlot(slot, `slots[${index}]`, maps));
}
