import type { Assembler } from "../common/assembler";

declare const assembler: Assembler;
export default assembler;
