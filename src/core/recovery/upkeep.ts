/** Keeps the segments few and whole. No transaction waits for this, and it holds no lock. */
import { latestOf, type Head, type Segment, type Shelf } from "./shelf";

/** This many segments of about one size become one, so each item is written again only a few times, ever. */
const FAN_IN = 8;
/** The sizes that tell the levels apart. Segments above the last are left as they are. */
const LEVELS = [2 ** 17, 2 ** 20, 2 ** 23];
const TRIES = 4;

function levelOf({ bytes, isDamaged }: Segment): number {
  return isDamaged ? LEVELS.length : LEVELS.filter((limit) => bytes >= limit).length;
}

/** The newest segments, if enough of them are of one level. */
export function dueForMerging(segments: Segment[]): Segment[] {
  for (const level of LEVELS.keys()) {
    const run = segments.slice(segments.findLastIndex((segment) => levelOf(segment) > level) + 1);
    if (run.filter((segment) => levelOf(segment) === level).length >= FAN_IN) return run;
  }
  return [];
}

/** Puts `next` where `run` is. False if the head no longer lists all of that, or kept changing. */
async function replace(shelf: Shelf, run: Segment[], next: Segment): Promise<boolean> {
  for (let tries = 0; tries < TRIES; tries++) {
    const { head, version } = await shelf.readHead();
    const at = head.segments.findIndex(({ name }) => name === run[0]!.name);
    if (!run.every(({ name }, offset) => at >= 0 && head.segments[at + offset]?.name === name)) return false;
    const segments = [...head.segments.slice(0, at), next, ...head.segments.slice(at + run.length)];
    if (await shelf.writeHead({ ...head, segments }, version)) return true;
  }
  return false;
}

function flag(shelf: Shelf, segment: Segment): Promise<boolean> {
  return replace(shelf, [segment], { ...segment, isDamaged: true });
}

export async function compact(shelf: Shelf, { segments }: Head): Promise<void> {
  const run = dueForMerging(segments);
  if (run.length === 0) return;
  const parts = await Promise.all(run.map((segment) => shelf.readSegment(segment)));
  if (parts.includes(null)) return void (await flag(shelf, run[parts.indexOf(null)]!));
  const merged = await shelf.writeSegment(latestOf(parts.flatMap((part) => part!)), run.at(-1)!.last);
  // After a refusal the merged one stays too, since the storage may have taken a repeat of the same write.
  if (await replace(shelf, run, merged)) await Promise.all(run.map((segment) => shelf.remove(segment)));
}

/** Finds damage while a device can still mend it. */
export async function audit(shelf: Shelf, { segments }: Head): Promise<void> {
  for (const segment of segments)
    if (!segment.isDamaged && !(await shelf.readSegment(segment))) await flag(shelf, segment);
}
