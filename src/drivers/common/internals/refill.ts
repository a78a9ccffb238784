import { assume } from "./assume";

export interface Pointer {
  __wbg_ptr: number;
  __destroy_into_raw(): number;
}

/** Makes an app's object that an SDK call has consumed usable again, by handing it what an equal one holds. */
export function refill<T extends object>(consumed: T, equal: T): void {
  const source = equal as unknown as Pointer;
  assume(source.__wbg_ptr && typeof source.__destroy_into_raw === "function", "an object holds a pointer");
  (consumed as unknown as Pointer).__wbg_ptr = source.__destroy_into_raw();
}
