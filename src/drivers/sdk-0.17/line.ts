import type { Line } from "../common/line";
import { LINES } from "../package";
import { accounts } from "./accounts";
import { bridgeNote } from "./bridge";
import { clients } from "./clients";
import { node } from "./network/node";
import { networkOf } from "./network/rules";
import { notes } from "./notes";
import { orders } from "./orders";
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
  network: networkOf,
  orders,
  bridgeNote,
} satisfies Line;
