import react from "@vitejs/plugin-react";
import { mergeConfig } from "vite";
import config from "./vite.config";

export default mergeConfig(config, { plugins: [react()] });
