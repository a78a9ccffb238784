/** The device's clock can be set back at any moment, and the monotonic one may stand still while the device sleeps. */

/** A moment by both clocks. */
export type Moment = readonly [wall: number, monotonic: number];

export function moment(): Moment {
  return [Date.now(), performance.now()];
}

export function elapsedSince([wall, monotonic]: Moment): number {
  return Math.max(Date.now() - wall, performance.now() - monotonic);
}

/** Whether a stored wait is over. An end further off than the wait's whole length means that the clock was set back. */
export function isOver(endsAt: number, lengthMs: number): boolean {
  const left = endsAt - Date.now();
  return left <= 0 || left > lengthMs;
}

let last: Moment | undefined;

/** The time of day, except that within one page load it never goes back. */
export function steadyNow(): number {
  const now = moment();
  if (!last || now[0] >= last[0]) return (last = now)[0];
  return last[0] + Math.ceil(now[1] - last[1]);
}
