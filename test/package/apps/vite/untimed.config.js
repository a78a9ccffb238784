/** The manual's configuration, without the notice that Rolldown prints whenever a build is slow, as on a busy machine. */
import { mergeConfig } from "vite";
import config from "./vite.config.ts";

const untimed = { rolldownOptions: { checks: { bundlerTimings: false } } };
export default mergeConfig(config, { build: untimed, worker: untimed });
