import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE } from "../choice.js";
import { build, PROGRAMS, programPath } from "./build-0.17.js";
import { serveEmptyProofs } from "./empty-proofs.js";
import { freePort, serve, setUp } from "./servers.js";

export const isInstalled = () => PROGRAMS.map(programPath).every(existsSync);
export const hasProver = () => isInstalled();

/** The accounts of a genesis are made once, since that takes several seconds. */
function genesisAccounts(folder) {
  const accounts = join(CACHE, "genesis-0.17");
  if (!existsSync(accounts))
    setUp(process.execPath, [join(import.meta.dirname, "genesis-0.17.js"), accounts], folder);
  return accounts;
}

/** On a chain with fees only an account that genesis has funded can transact. This one holds MIDEN, which pays them, GOLD and GEM. */
const FUNDED = `${["GOLD", "GEM"]
  .map(
    (symbol) => `[[fungible_faucet]]
account_type = "public"
decimals = 0
max_supply = 100000000
symbol = "${symbol}"
`,
  )
  .join("")}[[wallet]]
assets = [${["MIDEN", "GOLD", "GEM"].map((symbol) => `{ amount = 999000, symbol = "${symbol}" }`).join(", ")}]
auth_scheme = "EcdsaK256Keccak"
name = "funded"
`;

/** The accounts of the public profile that a genesis does not ask for by name. */
const PUBLIC = ["gold", "gem", "bridge", "funded"]
  .map((name) => `[[account]]\nname = "${name}"\npath = "${name}.mac"\n`)
  .join("");

/** The node takes a network account's transaction only from a caller that shows this. */
const BUILDER_PASS = "local";

export async function bootstrap({ folder, rpcPort, transportPort, slow, fee, isPublic }) {
  if (!isInstalled()) build();
  const [node, validator, transport, prover, builder, genesisTool] = PROGRAMS.map(programPath);
  const run = (program, ...args) => setUp(program, args, folder);
  const at = (port) => `127.0.0.1:${port}`;
  const printed = (text, name) => new RegExp(`^${name}: (.*)`, "m").exec(text)[1];
  const accounts = isPublic ? folder : genesisAccounts(folder);
  const bridgeAccount = isPublic ? printed(run(genesisTool, folder, `${fee}`), "bridge") : undefined;
  const [adminPort, builderPort] = [await freePort(), await freePort()];

  const keys = run(validator, "keygen");
  const signing = ["--signing-key.hex", printed(keys, "signing-key")];
  // A ceremony of one makes the storage key, and dials nobody.
  run(validator, "privacy", "dkg", "generate-endpoint", "--output-file", "endpoint");
  const ceremony = [
    "--endpoint-secret",
    "endpoint",
    "--bind-address",
    at(await freePort()),
    "--threshold",
    "1",
    "--epoch",
    "1".padStart(64, "0"),
  ];
  run(validator, "privacy", "dkg", "participate", "--output-file", "storage-key", ...ceremony, ...signing);
  writeFileSync(join(folder, "accounts.toml"), isPublic ? PUBLIC : fee ? FUNDED : "");
  const genesis = run(
    validator,
    ...["genesis", "--genesis-block-directory", "genesis", "--accounts-directory", "accounts"],
    ...["--native-faucet", join(accounts, "faucet.mac"), "--funding-account", join(accounts, "funding.mac")],
    ...["--accounts-config", "accounts.toml"],
    ...["--verification-base-fee", `${fee}`, "--timestamp", `${Math.floor(Date.now() / 1000)}`],
    ...["--validator.key", printed(keys, "validator-key")],
  );
  for (const name of ["validator", "node", "transport"]) mkdirSync(join(folder, name));
  run(validator, "bootstrap", "--data-directory", "validator", "--genesis", "genesis/genesis.dat");
  run(node, "bootstrap", "--data-directory", "node", "--genesis", "genesis/genesis.dat");
  run(transport, "bootstrap", "--data-directory", "transport");
  run(node, "fee-collector", "create", "--data-directory", "node");

  const port = await freePort();
  const secrets = [
    ...signing,
    "--encryption-key.hex",
    printed(keys, "encryption-key"),
    "--storage-key.file",
    "storage-key",
  ];
  const stopValidator = await serve(
    validator,
    ["start", "--listen", at(port), "--data-directory", "validator", ...secrets],
    port,
    folder,
  );
  const common = ["--data-directory", "node", "--validator.url", `http://${at(port)}`];
  run(node, "fee-collector", "deploy", ...common);
  const blockProver = await serveEmptyProofs();
  const sequencer = [
    ...["sequencer", ...common, "--rpc.listen", at(rpcPort)],
    ...(isPublic ? ["--admin.listen", at(adminPort)] : ["--disable-account-allowlist"]),
    ...["--block-prover.url", `http://${at(blockProver.port)}`],
    // Only the public profile has a builder listening there.
    ...["--ntx-builder.url", `http://${at(builderPort)}`, "--rpc.network-tx-auth-header-value", BUILDER_PASS],
    ...["--batch.builder.wallet-account-id", printed(genesis, "Funding account id")],
    ...(slow ? [] : ["--block.interval", "1s", "--batch.interval", "200ms"]),
  ];
  const relay = [
    "start",
    "--data-directory",
    "transport",
    "--rpc-url",
    `http://${at(rpcPort)}`,
    "--listen",
    at(transportPort),
  ];
  let invitations = 0;
  return {
    stops: [stopValidator, blockProver.stop],
    fundedWallet: fee ? join(folder, isPublic ? "" : "accounts", "funded.mac") : undefined,
    bridgeAccount,
    invite(count) {
      const file = join(folder, `invitations-${++invitations}.csv`);
      run(
        node,
        "admin",
        "--url",
        `http://${at(adminPort)}`,
        "create-invites",
        "--count",
        `${count}`,
        "--output",
        file,
      );
      return readFileSync(file, "utf8").trim().split(/\r?\n/).slice(1);
    },
    startBuilder(proverUrl) {
      mkdirSync(join(folder, "builder"));
      run(builder, "bootstrap", "--data-directory", "builder", "--genesis", "genesis/genesis.dat");
      const args = [
        ...["start", "--data-directory", "builder", "--listen", at(builderPort)],
        ...["--rpc.url", `http://${at(rpcPort)}`, "--rpc.auth-header-value", BUILDER_PASS],
        ...["--tx-prover.url", proverUrl, "--tx-prover.timeout", "5m"],
      ];
      return serve(builder, args, builderPort, folder);
    },
    startNode: () => serve(node, sequencer, rpcPort, folder),
    startTransport: () =>
      serve(transport, [...relay, "--max-storage-bytes", "1000000000"], transportPort, folder),
    async startProver(port) {
      port ??= await freePort();
      const args = ["--kind", "transaction", "--port", `${port}`, "--capacity", "16", "--timeout", "5m"];
      return { port, stop: await serve(prover, args, port, folder) };
    },
  };
}
