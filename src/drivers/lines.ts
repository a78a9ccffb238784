import type { Line } from "./common/line";
import type { LineName } from "./package";

/** A line fits only its own SDK's types. So it is imported by a name that `package.json` maps, and the compiler does not follow. */
export async function loadLine(name: LineName): Promise<Line> {
  return (await (name === "0.13" ? import("#sdk-0.13/line") : import("#sdk-0.17/line"))).default;
}
