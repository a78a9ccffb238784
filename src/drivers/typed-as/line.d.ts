import type { Line } from "../common/line";

declare const line: Line;
export default line;
