import type { Line } from "../common/line";
import { LINES } from "../package";
import { accounts } from "./accounts";
import { clients } from "./clients";
import { node } from "./network/node";
import { notes } from "./notes";
import { protocol017 } from "./protocol";
import { tables } from "./tables/layout";
import { transactions } from "./transactions";

export default {
  version: LINES["0.17"].version,
  protocol: protocol017,
  clients,
  accounts,
  notes,
  transactions,
  tables,
  node,
} satisfies Line;
