import { withMiden } from "miden-hooks/next";

export default withMiden({});
