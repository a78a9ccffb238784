import { miden } from "miden-hooks/vite";

export default { plugins: [miden()] };
